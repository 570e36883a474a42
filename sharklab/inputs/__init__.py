"""What a user may give to a life history: the forms of each input, its checks and its text. It works out no rate."""
