"""The advice in words for a manager. It reads the numbers that ``advice`` has found, and works none out."""
