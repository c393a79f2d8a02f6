"""Print, as JSON, the public interface of whichever durabilitykit is first on the path."""

import contextlib
import dataclasses
import inspect
import io
import json

import durabilitykit
from durabilitykit import display, lab


def describe(thing):
    """[name, kind, whether it may be left out] for each argument; None for what cannot be called."""
    if not callable(thing):
        return None
    parameters = inspect.signature(thing).parameters.values()
    return [[p.name, p.kind.name, p.default is not p.empty] for p in parameters]


def members(kind):
    names = [field.name for field in dataclasses.fields(kind)] if dataclasses.is_dataclass(kind) else []
    return [name for name in {*names, *dir(kind)} if not name.startswith("_")]


def walk(prefix, module):
    for name in module.__all__:
        thing = getattr(module, name)
        if inspect.ismodule(thing):
            yield from walk(f"{prefix}.{name}", thing)
            continue
        yield f"{prefix}.{name}", describe(thing)
        if inspect.isclass(thing):
            yield from fields(f"{prefix}.{name}", thing)


def fields(prefix, kind):
    for name in members(kind):
        yield f"{prefix}.{name}", describe(getattr(kind, name, None))


def results():
    """One of each kind of result: their classes are in no `__all__`, but their fields are public."""
    problem = (lambda x: x + 1), {"x": durabilitykit.Normal(0, std=1)}
    found = {
        "monte_carlo": durabilitykit.monte_carlo(*problem, samples=100),
        "form": durabilitykit.form(*problem),
        "fit_cover": lab.fit_cover(cover_mm=[30, 35, 40, 42, 50]),
        "fit_carbonation": lab.fit_carbonation(time_years=[1, 4], depth_mm=[3, 7]),
        "fit_ageing": lab.fit_ageing(age_years=[1, 2, 4], diffusivity_m2_s=[4e-12, 3e-12, 2e-12]),
        "fit_chloride_profile": lab.fit_chloride_profile(
            depth_mm=[5, 10, 20, 30], chloride=[2.4, 1.9, 1.0, 0.45], age_years=10
        ),
        "compare": display.Record("ferreira2008").compare("Text, target", {"β for pf = 0.1": 1.28}),
        "explore": display.explore(lambda ax, x: None, {"xlim": (0, 1)}, x=display.Slider("x", 0, 0, 1)),
    }
    if hasattr(durabilitykit, "sorm"):  # these came with the second release
        found["sorm"] = durabilitykit.sorm(*problem)
        found["upload"] = display.upload("Cores", otherwise=__file__)
        found["account"] = lab.read_cover(io.BytesIO(b"Cover (mm)\n40\n45\n")).account
    return found


if __name__ == "__main__":
    found = dict(walk("dk", durabilitykit)) | dict(walk("display", display))
    with contextlib.redirect_stdout(io.StringIO()):  # widgets print themselves
        examples = results()
    for name, result in examples.items():
        found.update(fields(f"{name}()", type(result)))
    print(json.dumps({"file": durabilitykit.__file__, "names": found}))
