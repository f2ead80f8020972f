"""What is proven without an array."""
