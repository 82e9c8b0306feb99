"""Asking a peer of the benchmarks, in a module that a fresh process can import."""

from importlib import import_module
from time import perf_counter


def answer(function, library, problem, form):
    """The result of `function`, and whether it needed the peer for it."""
    asked = []

    def peer(model):
        asked.append(model)
        return import_module(f"benchmarks.peers.{library}").solve(model, perf_counter() + 60, 1)

    return function(problem, form, peer, 100_000), bool(asked)
