"""Rivers with a channel between two flood plains."""

SCHEMES = ["muscl", "godunov-ppm", "waf", "flux-split", "box", "dora"]


def section(x, plain, depth=3, left=300, right=300, rough=(0.06, 0.03, 0.06), **keys):
    """A channel 40 m wide with upright banks, between level plains and upright walls."""
    points = [[-left, plain + 30], [-left, plain], [0, plain], [0, plain - depth],
              [40, plain - depth], [40, plain], [40 + right, plain], [40 + right, plain + 30]]
    zones = [[-left, rough[0]], [0, rough[1]], [40, rough[2]]] if len(rough) > 1 else rough[0]
    return {"x": x, "shape": "surveyed", "points": points, "manning": zones, **keys}


def river(length, slope, **keys):
    return {"sections": [section(x, 50 - slope * x, **keys) for x in (0, length)]}


def conveyance(area, perimeter, manning):
    return area * (area / perimeter) ** (2 / 3) / manning
