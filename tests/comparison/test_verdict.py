import re

import numpy as np
import pandas as pd
import pytest

import lmcore as lm

pytestmark = pytest.mark.filterwarnings("ignore::lmcore.LmcoreWarning")


def stormy(n, rng):
    return np.exp(0.6 * lm.simulate.arfima(n, d=0.0, ar=[0.8], rng=rng))


def sentences(verdict):
    return re.split(r"(?<=\.) (?=[A-Z])", verdict)


def test_three_sentences_give_the_gain_the_long_run_and_the_outlook(rng):
    poor, good = rng.chisquare(1, (2, 500)) * [[3], [1]]
    test, ahead = lm.loss_ratio_test(poor, good), lm.outlook(poor, good, ahead=60)
    gain, low, high = (100 * (1 - 1 / x) for x in (test.ratio, *test.confidence_interval(0.9)))
    for losses in ({"poor": poor, "good": good}, {"good": good, "poor": poor}):
        first, second, third = sentences(lm.compare_losses(losses, ahead=60, level=0.1).verdict)
        assert first == (
            f"good has the lower mean loss, {gain:.1f}% below that of poor (90% interval: "
            f"{low:.1f}% to {high:.1f}% below)."
        )
        assert "hold in the long run" in second and "10% level" in second
        assert third.startswith("Over the next 60 dates, the chance is over 99% that good")
        assert f"{100 * (1 - 1 / ahead.ratio):.1f}% below that of poor" in third


def test_a_win_on_every_date_is_a_difference(rng):
    error = stormy(120, rng) * rng.standard_normal(120)
    found = lm.compare(np.zeros(120), {"rough": 3 * error, "sharp": error})
    assert found.outcomes == {"sharp": "difference"}


def test_a_lead_that_held_throughout_is_never_called_no_evidence(rng):
    base = rng.chisquare(1, (200, 150))
    lead = np.exp(1.5 * lm.simulate.arfima(150, 0.4, [0.8], size=200, rng=rng, sigma=0.2) - 2)
    batch = lm.compare_losses({"old": base * (1 + lead), "new": base})
    doubtful = np.flatnonzero(batch.outcomes["new"] == "no evidence")
    assert doubtful.size > 10
    for k in doubtful:
        verdict = batch.take(k).verdict
        assert "held in all 10 equal periods" in verdict and "no evidence" not in verdict


def test_a_wandering_lead_is_a_difference_only_if_it_is_large_and_lasting(rng):
    walk = np.exp(0.02 * rng.normal(size=1000).cumsum())
    outcomes = [
        lm.compare_losses({"old": factor * walk / walk.min(), "new": np.ones(1000)})
        for factor in (1.01, 50)
    ]
    assert all(found.ratio_tests["new"].at_bound for found in outcomes)
    assert [found.outcomes["new"] for found in outcomes] == ["inconclusive", "difference"]
    assert "its size may not settle" in outcomes[1].verdict


def test_an_episode_is_named_with_its_dates_by_every_route(rng):
    dates = pd.date_range("2001-01-01", periods=240, freq="MS", name="date")
    frame = pd.DataFrame(rng.chisquare(1, (240, 2)), dates, ["old", "new"])
    frame.loc["2008-10":"2008-12", "old"] += 400
    gap = frame.old - frame.new
    found = lm.compare_losses(frame)
    assert found.episodes == {"new": ("2008-10-01", "2008-12-01")}
    assert found.episode_share["new"] == pytest.approx(gap["2008-10":"2008-12"].sum() / gap.sum())
    assert sentences(found.verdict)[3].startswith("One episode, from 2008-10-01 to 2008-12-01, ")
    assert found.outcomes == {"new": "no evidence"}
    batch = lm.compare_losses(
        {name: frame[[name, name]].set_axis([*"ab"], axis=1) for name in frame}
    )
    panel = lm.compare_losses(lm.panel(pd.concat({"a": frame}, names=["id"]), "id", "date"))
    assert batch.take(1).verdict == panel["a"].verdict == found.verdict
    assert "from position 93 to position 95" in lm.compare_losses(frame.to_numpy().T).verdict


def test_noise_and_steady_gains_have_no_episode(rng):
    first, second = rng.chisquare(1, (2, 2000, 300))
    for factor in (1, 1.3):
        found = lm.compare_losses([factor * first, second])
        assert np.mean(np.isfinite(found.episode_share["forecast2"])) < 0.03
    gaps = (1.3 * first - second).reshape(2000, 10, 30).sum(axis=2)
    won = np.sum(gaps * gaps.sum(axis=1, keepdims=True) > 0, axis=1)
    assert (found.periods_won["forecast2"] == won).all()


def test_scores_that_can_be_negative_are_compared_by_their_difference(rng):
    scores = {
        "old": rng.normal(0.3, 1, 400),
        "new": rng.normal(0, 1, 400),
        "x": rng.normal(size=400),
    }
    found = lm.compare_losses(scores)
    test = lm.mean_test(scores["old"] - scores["new"], "low-frequency")
    assert f"by {test.mean:.3g} (95% interval {test.confidence_interval().low:.3g}" in found.verdict
    assert f"(low-frequency test, p = {test.pvalue:.3f})" in found.verdict
    assert "% below" not in found.verdict and "a lead of about" in found.verdict
    assert not found.ranking.by_ratio


@pytest.mark.parametrize("loss", ["mse", "qlike", ("pinball", 0.8)])
def test_the_set_spa_and_compare_losses_agree_with_the_verdict(loss, rng):
    actual, *forecasts = np.exp(lm.simulate.arfima(200, 0.2, size=(3, 30), rng=rng))
    forecasts[0][::2, 50] *= 300  # an episode
    found = lm.compare(actual, forecasts, loss=loss, horizon=2)
    losses = lm.losses(actual, forecasts, ("patton", -2) if loss == "qlike" else loss)
    expected = found.ratio_tests["forecast2"].pvalue
    again = lm.compare_losses(losses, 2)
    assert again.ratio_tests["forecast2"].pvalue == pytest.approx(expected)
    assert again.tests["forecast2"]["efb b=0.6"].pvalue == pytest.approx(
        found.tests["forecast2"]["efb b=0.6"].pvalue
    )
    assert lm.model_confidence_set(losses, horizon=2).pvalue == pytest.approx(expected)
    one_sided = lm.loss_ratio_test(*losses.values(), 2, alternative="greater").pvalue
    assert lm.spa_test(losses, horizon=2).pvalue == pytest.approx(one_sided)
    difference = lm.dm_test(actual, *forecasts, loss, 2, "low-frequency").pvalue
    assert lm.model_confidence_set(losses, horizon=2, ratios=False).pvalue == pytest.approx(
        difference
    )


def test_qlike_keeps_its_ratio_where_a_few_outcomes_are_zero(rng):
    actual = rng.chisquare(1, 600) * (rng.random(600) > 0.02)
    forecasts = {"high": np.full(600, 4.0), "right": np.ones(600), "low": np.full(600, 0.4)}
    found = lm.compare(actual, forecasts, loss="qlike")
    assert found.outcomes["right"] == "difference" and 1.2 < found.ratio_tests["right"].ratio < 2
    assert found.ranking.by_ratio and found.ranking.mean_loss == pytest.approx(found.mean_loss)


def test_the_set_drops_what_is_worst_on_every_date_and_the_mean_of_inflation(rng):
    a, b = (stormy(120, rng) * rng.standard_normal((2, 120))) ** 2
    assert "awful" in lm.model_confidence_set({"a": a, "b": b, "awful": 5 * (a + b)}).excluded
    assert lm.model_confidence_set({"a": a, "b": b, "thrice a": 3 * a}).pvalues["thrice a"] < 1e-5
    inflation, forecast = 100 * lm.datasets.us_cpi().pct_change(12)["1948":], lm.forecast
    models = {"mean": forecast.Mean(), "FI": forecast.FI(), "no change": forecast.NoChange()}
    models |= {f"AR({p})": forecast.AR(p) for p in (1, 2, 4, 13)} | {"HAR": forecast.HAR()}
    found = forecast.backtest(inflation, models, 180).compare()
    assert set(found.outcomes.values()) == {"difference"} and not found.overlapping
    assert "mean" not in found.ranking.included
    assert max(found.ranking.adjusted_pvalues.values()) < 0.05


@pytest.mark.once
@pytest.mark.parametrize(
    ("name", "limit"), [("Common volatility, d = 0.4", 0.1), ("Squared errors", 0.1)]
)
def test_the_size_and_power_of_a_set_of_ratios(name, limit):
    from many_forecasts import losses, rates

    size, power, spa_size, spa_power = rates(losses(name, 6, 600, 6, 500), 6) / 100
    assert size < limit + 3 * np.sqrt(0.09 / 500) and spa_size < 0.05 + 3 * np.sqrt(0.05 / 500)
    assert min(power, spa_power) > 0.5


def test_a_set_says_why_it_keeps_a_model_that_is_worse_than_one_it_drops(rng):
    best, wild = rng.chisquare(1, (2, 600))
    wild[300:310] *= 2000
    losses = {"best": best, "steady": best * rng.uniform(1, 1.2, 600), "wild": wild}
    for found in (lm.model_confidence_set(losses), lm.compare_losses(losses).ranking):
        assert found.included == ("best", "wild")
        assert "The set keeps wild and drops steady, whose mean loss is lower." in str(found)
    del losses["steady"]
    assert "keeps" not in str(lm.model_confidence_set(losses))


def test_the_ranking_is_inconclusive_where_the_pairs_are_too_short(rng):
    found = lm.compare(np.zeros(60), rng.normal([[5], [0], [0]], size=(3, 60)), horizon=12)
    assert set(found.outcomes.values()) == {"inconclusive"}
    assert "too few for horizon 12, so the p-values are inconclusive" in str(found.ranking)


def test_a_sentence_comes_between_the_verdict_and_the_published_tests(rng):
    text = str(lm.compare_losses(rng.chisquare(1, (2, 100))))
    assert text.index("Verdict") < text.index("may disagree") < text.index("Short-memory inference")


def test_a_comparison_is_a_statistic_that_does_not_fail_for_lack_of_an_episode():
    def process(size, rng):
        return rng.chisquare(1, (size, 2, 60))

    assert not lm.montecarlo.run(process, lm.compare_losses, 16, 1).failed


def test_a_lead_that_was_lost_at_the_end_is_not_said_to_hold(rng):
    old, new = rng.chisquare(1, (2, 1000))
    old *= np.repeat([9, 0.1], [800, 200])
    found = lm.compare_losses({"old": old, "new": new})
    assert found.outcomes == {"new": "difference"} and "should hold" not in found.verdict
    assert "old was ahead in the last 2 of 10 equal periods" in found.verdict


def test_extreme_gains_read_well(rng):
    old, new = rng.chisquare(1, (2, 300))
    assert lm.compare_losses({"old": old, "new": 0 * new}).verdict.startswith(
        "new has no loss at all, and old has."
    )
    assert "99.9997% below that" in lm.compare_losses([old, 3e-6 * old]).verdict
    scores = lm.compare_losses([old + 2, new - 1], alternative="greater").verdict
    assert "interval at least 2." in scores and "inf" not in scores
    new = new / 3 + 1000 * np.eye(300)[7]
    assert "position 7, carries the whole gap: without it, new is ahead" in (
        lm.compare_losses({"old": old, "new": new}).verdict
    )
