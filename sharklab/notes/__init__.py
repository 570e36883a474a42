"""The notes that go with a table of results. Each is made from plain numbers that the demography has found."""
