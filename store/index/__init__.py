"""Search engines, and the follower that keeps one in step with the database. An index can always be built again."""
