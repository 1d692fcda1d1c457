"""Draw one run in time: its density, and a film of its players."""

import io
from os import PathLike
from pathlib import Path
from typing import Unpack

import numpy as np
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from PIL import Image

from pdlib.plots.contrast import visible
from pdlib.plots.states import draw_state as draw_state
from pdlib.plots.style import COOPERATOR, DIFFERENCE, LABELS, RHO, Look, styled
from pdlib.plots.text import literal
from pdlib.runs.simulation import Trajectory
from pdlib.support import inputs
from pdlib.support.errors import InputError
from pdlib.support.folders import is_writable, write_whole
from pdlib.support.hints import Bools, Count, FilePath


def draw_density(axes: Axes, run: Trajectory, **wanted: Unpack[Look]) -> None:
    times = np.unique(np.linspace(0, len(run.density) - 1, 20_000).astype(int))
    look = Look(color=visible(COOPERATOR, axes), linewidth=0.8)
    axes.plot(times, run.density[times], **look | wanted)
    axes.set(xlabel=LABELS["time"], ylabel=RHO, ylim=(-0.04, 1.04), title=literal(run.title))


def snapshots(run: Trajectory) -> dict[int, Bools]:
    """Return the run's snapshots. If it kept none, play it again for a few."""
    return run.snapshots or run.replay(np.geomspace(1, len(run.density), 4).round() - 1)


@styled
def animate(run: Trajectory, file: FilePath | None = None, *, frames: Count = 50) -> bytes:
    """Return a run as an animated GIF, and save it if there is a `file`.

    It shows the run's snapshots. If there are none it plays the run again, and takes up to
    `frames` states, which lie closer together early on. A notebook shows a run in this way too.
    """
    if not isinstance(run, Trajectory):
        raise InputError(f"run must be the result of simulate, not a {type(run).__name__}")
    if not isinstance(file, str | PathLike | None):
        raise InputError(f"file must be a path, not {file!r}; without one, you get the GIF's bytes")
    path = None if file is None else Path(file).expanduser()
    if path and path.suffix.lower() not in (".gif", ""):
        raise InputError(f"file must end in .gif, the only format of animate, not {path.suffix}")
    if path and (path.is_dir() or not is_writable(path.parent)):
        raise InputError(f"file must lie in a folder that can be written to, not be {str(path)!r}")
    times = np.geomspace(1, len(run.density), inputs.count("frames", frames, 2, 1000)).round() - 1
    states = run.snapshots if len(run.snapshots) > 1 else run.replay(times)
    pixels = int(np.clip(run.graph.L or 0, 400, 2048))  # so that a lone player is not skipped
    figure = Figure(figsize=(4, 4.3), dpi=-(-pixels // 4))
    canvas, show = FigureCanvasAgg(figure), draw_state(figure.add_axes((0, 0, 1, 4 / 4.3)), run)
    # A palette that was fitted to each frame would drop the colour of a rare strategy.
    palette, greys = Image.new("P", (1, 1)), np.repeat(np.linspace(0, 216, 7, dtype=np.uint8), 3)
    colours = np.round(255 * DIFFERENCE.resampled(9)(range(9))[:, :3]).astype(np.uint8)
    palette.putpalette(colours.tobytes() + greys.tobytes())
    images = []
    for time, state in states.items():
        show(time, state)
        canvas.draw()
        frame = Image.fromarray(np.asarray(canvas.buffer_rgba())).convert("RGB")
        images.append(frame.quantize(palette=palette, dither=Image.Dither.NONE))
    film, pauses = io.BytesIO(), [120] * (len(images) - 1) + [1500]
    images[0].save(film, "GIF", save_all=True, append_images=images[1:], duration=pauses, loop=0)
    if path:
        write_whole(path, film.getvalue())
    return film.getvalue()
