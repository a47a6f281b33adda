"""One case, solved for each row of a table."""
