"""Networks. Start at network.py."""
