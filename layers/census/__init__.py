"""A census table, as people and spreadsheets save it, to stems."""
