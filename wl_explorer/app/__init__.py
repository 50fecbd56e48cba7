"""The live page. ``panel serve`` on this folder runs main.py."""
