"""Reading and writing: bundled data, users' tables, species files and exports."""
