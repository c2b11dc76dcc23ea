"""What a run has finished, in a folder beside its results file until that file is written.

The folder holds numbered results files: cases that had finished when a history began, and each history's own stream.
"""

from contextlib import suppress
from pathlib import Path

from femcore.errors import InputError
from femcore.files import PathLike, writing
from femcore.results import hdf5
from femcore.results.case import CaseResult
from femcore.results.results import PARTIAL, Results, with_cases


def _parts(folder: Path) -> list[Path]:
    return sorted((path for path in folder.glob("*.h5") if path.stem.isdecimal()), key=lambda path: int(path.stem))


class Journal:
    def __init__(self, output: PathLike) -> None:
        hdf5.check_target(output)
        self.output, self.folder = Path(output), Path(f"{output}{PARTIAL}").resolve()
        self.runs = Path(f"{output}.runs").resolve()
        """Where suites keep their runs. It stays, so that they can be read and need not be done again."""
        self._count, self._saved = 0, set[str]()

    def _next(self) -> Path:
        if not self._count:
            self.discard()
            with writing(self.folder):
                self.folder.mkdir(exist_ok=True)
        self._count += 1
        return self.folder / f"{self._count}.h5"

    def note(self, so_far: Results) -> None:
        """Save the cases that are new."""
        new = {name: case for name, case in so_far.items() if name not in self._saved}
        hdf5.write_results(with_cases(so_far, new), self._next(), linked=True)
        self._saved.update(new)

    def stream_path(self, so_far: Results) -> Path:
        """The place for a history that is about to run."""
        self.note(so_far)
        return self._next()

    def finish(self, results: Results) -> None:
        """Write the results file. Steps that ``results`` has on disk are from now on only there."""
        results.save(self.output)
        self.discard()

    def discard(self) -> None:
        """Remove our own files, and the folder if that empties it."""
        with suppress(OSError):
            for path in _parts(self.folder):
                path.unlink()
            self.folder.rmdir()


def _read_folder(folder: Path, build: hdf5.Build, table: str | None) -> Results:
    parts = [hdf5.read_results(path, build, table) for path in _parts(folder)]
    if not any(part.model_tables for part in parts):
        raise InputError(f"{folder} holds no results; make some with 'femcore run'")
    cases: dict[str, CaseResult] = {}
    for part in parts:
        cases = {name: case for name, case in (cases | dict(part)).items() if name not in part.failures}
    found = with_cases([part for part in parts if part.model_tables][-1], cases)
    found.notes.append(f"these are the results so far of a run that has not finished, from {folder}")
    return found


def read_results(path: PathLike, build: hdf5.Build, table: str | None = None) -> Results:
    """Read a results file; or the folder of a run that did not finish, if it is named or there is no such file."""
    folder = Path(path) if Path(path).suffix == PARTIAL else Path(f"{path}{PARTIAL}")
    if folder.is_dir() and not Path(path).is_file():
        return _read_folder(folder, build, table)
    found = hdf5.read_results(path, build, table)
    if folder.is_dir() and _parts(folder):
        found.notes.append(f"another run has not finished; its results so far are in {folder}")
    return found
