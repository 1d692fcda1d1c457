"""Keep colours that were chosen for white paper readable on a dark background."""

from colorsys import hls_to_rgb, rgb_to_hls

from matplotlib.axes import Axes
from matplotlib.colors import to_hex, to_rgb, to_rgba
from matplotlib.typing import ColorType


def is_dark(axes: Axes) -> bool:
    """Say whether the axes have a dark background. Behind transparent ones, their labels tell."""
    background = axes.get_facecolor()
    if to_rgba(background)[3] < 0.5:
        return _lightness(axes.xaxis.label.get_color()) > 0.5
    return _lightness(background) < 0.5


def paper(axes: Axes) -> str:
    """Return the colour that makes a symbol look open."""
    return "black" if is_dark(axes) else "white"


def ink(axes: Axes) -> str:
    """Return the colour that stands out most."""
    return "white" if is_dark(axes) else "black"


def visible(colour: ColorType, axes: Axes) -> ColorType:
    """Lighten a colour if the axes are dark."""
    if not is_dark(axes):
        return colour
    hue, lightness, saturation = rgb_to_hls(*to_rgb(colour))
    lighter = 0.45 + lightness / 2  # so two shades of a colour keep their order
    if saturation == 0:  # black takes the place of white
        lighter = max(lighter, 1 - lightness)
    return to_hex(hls_to_rgb(hue, lighter, 0.8 * saturation))


def _lightness(colour: ColorType) -> float:
    return rgb_to_hls(*to_rgb(colour))[1]
