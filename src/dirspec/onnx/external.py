"""Weights that lie in files beside a model. Only the model's own folder is ever opened."""

import math
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import IO, Any

from dirspec.onnx.nodes import library, stored_tensors
from dirspec.support.errors import InputError

_SHAPE_ENTRIES = 16  # at most, in a tensor that holds a shape, pads, scales or the like
_CHUNK = 1 << 24
_ALIGNMENT = 4096  # a runtime can map a tensor that begins on a page


def external_tensors(model: Any) -> list[Any]:
    return [tensor for tensor in stored_tensors(model) if tensor.data_location == tensor.EXTERNAL]


def _entries(tensor: Any) -> dict[str, str]:
    return {entry.key: entry.value for entry in tensor.external_data}


def data_file(tensor: Any, model_path: Path | None) -> Path:
    """The file that holds an external tensor, which must lie in the model's own folder.

    A link may lead into the folder of the model's real file, as in Hugging Face's cache.
    """
    location = _entries(tensor).get("location", "")
    if model_path is None:
        raise InputError(
            f"the weights are in '{location}', which a model from a stream cannot find"
        )
    with suppress(ValueError, TypeError):  # no path at all
        path = (model_path.parent / location).resolve()
        homes = model_path.parent.resolve(), model_path.resolve().parent
        if any(map(path.is_relative_to, homes)) and path.is_file():
            return path
    raise InputError(f"the weights are in '{location}', which is no file in the model's own folder")


def model_files(model: Any, model_path: Path | None) -> list[Path]:
    """The model's own file, and each that it names for its weights, whether that exists or not."""
    if model_path is None:
        return []
    locations = {_entries(tensor).get("location", "") for tensor in external_tensors(model)}
    usable = (name for name in locations if isinstance(name, str) and name and "\0" not in name)
    return [model_path, *(model_path.parent / name for name in sorted(usable))]


def _chunks(tensor: Any, model_path: Path | None, most: float = math.inf) -> Iterator[bytes]:
    path = data_file(tensor, model_path)
    entries = _entries(tensor)
    size = path.stat().st_size
    numbers = (entries.get("offset") or "0", entries.get("length") or "0")
    offset, left = (int(number) if str(number).isdecimal() else size + 1 for number in numbers)
    left = left if "length" in entries else size - offset
    if not 0 <= left <= min(size - offset, most):
        raise InputError(f"{path.name} does not hold the tensor '{tensor.name}'; is it cut short?")
    with path.open("rb") as file:
        file.seek(offset)
        for start in range(0, left, _CHUNK):
            yield file.read(min(_CHUNK, left - start))


def _embed(tensor: Any, data: bytes) -> None:
    tensor.raw_data = data
    tensor.ClearField("data_location")
    tensor.ClearField("external_data")


def embed_small_tensors(model: Any, model_path: Path | None) -> str:
    """Embed the external tensors that shapes may depend on. Return why any was unreadable."""
    trouble = ""
    for tensor in external_tensors(model):
        if math.prod(tensor.dims) <= _SHAPE_ENTRIES:
            try:
                _embed(tensor, b"".join(_chunks(tensor, model_path, 16 * _SHAPE_ENTRIES)))
            except (InputError, OSError) as error:
                trouble = str(error)
    return trouble


def copy_external_data(model: Any, model_path: Path | None, file: IO[bytes], location: str) -> None:
    """Copy the model's external weights into `file`, and have the model look for it there."""
    for tensor in external_tensors(model):
        offset = file.tell() + file.write(bytes(-file.tell() % _ALIGNMENT))
        length = sum(map(file.write, _chunks(tensor, model_path)))
        tensor.ClearField("external_data")
        for key, value in {"location": location, "offset": offset, "length": length}.items():
            tensor.external_data.append(library().StringStringEntryProto(key=key, value=str(value)))
