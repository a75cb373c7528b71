"""`lianmu demo`, and the example records that it loads."""
