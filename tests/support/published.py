"""Published values that the tests and docs/validation.md use. Planes are dip direction/dip."""

# Sumi and Yashima, Table 1: the joints of a road cut that failed.
SUMI_JOINTS = {
    "K1": ("335/67", (39.3, 62.5, 269.5)),
    "K2": ("64/75", (38.7, 53.6, 285.0)),
    "K3": ("326/89", (32.0, 53.6, 285.0)),
    "K4": ("103/51", (39.3, 62.5, 269.5)),
    "K5": ("358/77", (57.3, 60.0, 278.0)),
    "K6": ("125/52", (56.6, 60.0, 278.0)),
    "K7": ("358/70", (65.8, 60.0, 278.0)),
    "K8": ("150/85", (65.1, 60.0, 278.0)),
    "K9": ("104/50", (47.1, 60.0, 278.0)),
    "K10": ("314/80", (48.6, 60.0, 278.0)),
    "K11": ("346/83", (57.8, 60.0, 278.0)),
    "K12": ("95/40", (34.9, 53.4, 285.0)),
    "K13": ("355/75", (29.6, 60.0, 278.0)),
    "K14": ("155/72", (28.6, 60.0, 278.0)),
}

# Their Tables 3 and 4, for 23 degrees of friction, rock 2.696 times as heavy as water and kh 0.2:
# plunge, opening, phi dry, quake, wet and both (printed as 0 where negative); whether the line meets
# the cut; and whether the wedge is unstable dry, in a quake, and wet.
SUMI_WEDGES = {
    ("K1", "K2"): ((63.5, 96.7, 29.0, 17.7, 14.8, 3.5), False, (False, False, False)),
    ("K1", "K4"): ((35.1, 78.8, 33.3, 22.0, 16.6, 5.3), True, (True, True, True)),
    ("K1", "K12"): ((30.8, 90.2, 29.7, 18.4, 11.8, 0.5), True, (True, True, True)),
    ("K3", "K4"): ((39.7, 56.1, 38.9, 27.6, 0.0, 0.0), True, (True, True, True)),
    ("K5", "K6"): ((40.4, 71.1, 34.7, 23.4, 8.5, 0.0), True, (True, True, True)),
    ("K6", "K11"): ((36.8, 59.0, 38.9, 27.6, 0.0, 0.0), True, (False, True, True)),
    ("K7", "K8"): ((46.7, 37.2, 52.6, 41.3, 3.6, 0.0), True, (False, True, True)),
    ("K9", "K10"): ((26.7, 57.2, 40.2, 28.9, 2.1, 0.0), True, (False, False, True)),
    ("K13", "K14"): ((30.4, 38.4, 52.2, 40.9, 30.4, 19.1), True, (False, False, True)),
}

# Worked wedges as reported by the RockMassPy project and then recomputed; only Priest's volume and
# areas are published. The joints, the face, the top, the height, the other inputs, FS and volume.
WORKED_WEDGES = {
    "Priest 1993, example 1": (
        [
            ("203/47", {"friction": 40, "cohesion": 10, "pressure": 5}),
            ("287/52", {"friction": 35, "cohesion": 20, "pressure": 15}),
        ],
        ("230/60", "225/5", 6.7978),
        {"WATER": "uniform", "FORCE": 180, "FORCE_TREND": 168, "FORCE_PLUNGE": 70},
        {"fs_wet": 1.4966, "volume": 45.201, "area_a": 41.147, "area_b": 20.428},
    ),
    "Kumsar et al. 2000, case 3": (
        [("195/45", {}), ("105/70", {})],
        ("160/70", "180/0", 10),
        {"FRICTION": 30},
        {"fs_dry": 0.7123, "volume": 156.37},
    ),
    "symmetric": (
        [("119/50", {}), ("241/50", {})],
        ("180/70", "180/0", 10),
        {"FRICTION": 35},
        {"fs_dry": 1.6325, "volume": 345.18},
    ),
    "symmetric at yield": (
        [("119/50", {}), ("241/50", {})],
        ("180/70", "180/0", 10),
        {"FRICTION": 35, "KH": 0.2365},
        {"fs_quake": 1.0001, "ky": 0.2365, "volume": 345.18},
    ),
    "Hoek 1974": (
        [("105/40", {"friction": 20}), ("235/70", {"friction": 30})],
        ("185/60", "185/0", 10),
        {},
        {"fs_dry": 1.1935, "volume": 198.25},
    ),
}

# Yoshinaka, Yamabe and Fujita, part of Table 5: face 105/45, friction 45 degrees. The joints, the
# code, the joints that it slides on, and trend, plunge and FS. The trends of rows 1 and 5 are printed
# as 95 and 85, but their planes give 92 and 89.
YOSHINAKA_BLOCKS = {
    1: ("65/40 120/40 300/85", "001", "1 2", 92, 37, 1.41),
    2: ("60/60 140/80 100/35", "000", "3", 100, 35, 1.43),
    3: ("120/40 70/40 312/45", "001", "1 2", 95, 37, 1.37),
    4: ("70/50 100/35 318/80", "001", "2", 100, 35, 1.43),
    5: ("65/45 154/65 280/75", "001", "1 2", 89, 42, 1.28),
    6: ("110/60 70/40 153/62", "000", "2 3", 88, 39, 1.39),
    7: ("300/85 70/40 153/62", "100", "2 3", 88, 39, 1.39),
    8: ("12/77 100/35 272/80", "101", "2", 100, 35, 1.43),
    12: ("314/65 70/40 100/35", "100", "3", 100, 35, 1.43),
    19: ("70/40 114/87 340/90 100/35", "0010", "4", 100, 35, 1.43),
}

# The heights of the columns of Goodman and Bray (1976), from the toe:
# 10 m wide, on steps of 1 m, with bases at 30 degrees.
GOODMAN_BRAY = [4, 8, 12, 16, 20, 24, 28, 32, 36, 40, 34, 28, 22, 16, 10, 4]
