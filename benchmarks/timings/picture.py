"""Draw the speed-ups that a run has measured."""

Ratios = dict[tuple[str, int], dict[str, float]]

LENGTH = 2000


def draw(ratios: Ratios, path: str) -> None:
    import matplotlib
    from matplotlib.figure import Figure

    names = [name for name, n in ratios if n == LENGTH and (f"{name}, single", n) in ratios]
    figure = Figure((8, 5.4), layout="constrained")
    panels = figure.subplots(1, 2, sharex=True, sharey=True)
    headlines = ["headline job", "headline job, fast sampler"]
    rows = [*headlines, *names]
    for axes, suffix, title in zip(
        panels, ("", ", single"), ("In a batch", "One series a call"), strict=True
    ):
        found = [ratios.get((name + suffix, LENGTH), {}) for name in rows]
        for label, marker, kinds in (
            ("NumPy or SciPy", "o", ("NumPy", "SciPy")),
            (
                "the faster of numba and FFTW",
                "s",
                ("numba", "numba, tuned", "numba in lanes", "FFTW"),
            ),
        ):
            least = [min((own[k] for k in kinds if k in own), default=None) for own in found]
            axes.plot(least, rows, marker, label=label)
        axes.axvline(1, color="black", linewidth=0.8)
        axes.set(title=title, xscale="log")
        axes.set_xticks(ticks := [1, 3, 10, 30, 100], map(str, ticks))
        axes.grid(alpha=0.3)
    panels[0].invert_yaxis()
    figure.legend(*panels[0].get_legend_handles_labels(), loc="outside upper center", ncols=2)
    figure.supxlabel(f"How many times as fast lmcore is, at T = {LENGTH} on one thread", size=10)
    with matplotlib.rc_context({"svg.fonttype": "none", "svg.hashsalt": ""}):
        figure.savefig(path, metadata={"Date": None, "Creator": None})
