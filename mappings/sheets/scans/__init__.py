"""What calamine does not tell: a sheet's extent before it is loaded, error cells, number formats, merges in ods."""
