"""Placing added runs beside those that are done."""
