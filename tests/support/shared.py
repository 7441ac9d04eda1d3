"""Results that take long, worked out once in a pytest run and shared among its workers."""

import hashlib
import pickle
import uuid

_folder = None
_results = {}


def share_in(folder):
    """Keep the results in this folder too. It must be new in every run, since no key tells of a change to the code."""
    global _folder
    folder.mkdir(exist_ok=True)
    _folder = folder


def once(function, *arguments):
    """The result of the call. The function must be pure, and its arguments may hold arrays."""
    key = hashlib.sha256(pickle.dumps((function.__module__, function.__qualname__, arguments))).hexdigest()
    if key not in _results:
        if _folder and (_folder / key).exists():
            _results[key] = pickle.loads((_folder / key).read_bytes())
        else:
            _results[key] = function(*arguments)
            _store(key)
    return _results[key]


def _store(key):
    """The other worker sees all of the file or none of it."""
    if _folder:
        draft = _folder / f"{key}.{uuid.uuid4()}"
        draft.write_bytes(pickle.dumps(_results[key]))
        draft.replace(_folder / key)
