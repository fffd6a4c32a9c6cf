using CalGrid.Numerics.Market;
using CalGrid.Numerics.Modeling;
using CalGrid.Numerics.Pricing;
using CalGrid.Numerics.Requests;
using MathNet.Numerics.Distributions;

namespace CalGrid.Numerics.Tests.Models.HiddenMarkov;

/// <summary>What a stored fit of experts gives: regimes, forecasts further ahead, and prices.</summary>
public sealed class RegimeUseTests
{
    private readonly Study _study = new("hme", "experts=2 lags=0 starts=4");
    private readonly Fit _fit;
    private readonly double[] _sigma;
    private readonly double[] _mean;
    private readonly double[][] _transition;

    public RegimeUseTests()
    {
        _fit = _study.Fit(Study.Undated(Simulated.Normal(400).Select((shock, step) => shock * (step % 40 < 12 ? 0.03 : 0.008))));
        _sigma = _fit.Parameters["sigma"].ToVector();
        _mean = _fit.Parameters["intercept"].ToVector();
        _transition = _fit.Parameters["transition"].ToMatrix();
    }

    private IReadOnlyList<double> Next => _study.Runner.Run(new ForecastRequest(Study.Instrument, "hme")).RegimeProbabilities;

    [Fact]
    public void Regimes_MatchASumOverAllPaths()
    {
        double[] returns = [0.002, -0.04, 0.015, 0.001, -0.02, 0.003, 0.001, -0.004];
        var sample = ReturnSample.Cut(Study.Undated(returns), default, null);
        var paths = Paths([0.5, 0.5], returns.Length)
            .Select(path => (path.Regimes, Chance: path.Regimes.Zip(returns).Aggregate(
                path.Chance, (chance, step) => chance * Normal.PDF(_mean[step.First], _sigma[step.First], step.Second))))
            .ToList();

        var steps = ((IRegimeModel)Numerics.Models.Catalog.Find("hme")).Decode(_fit with { Observations = returns.Length }, sample);

        var smoothed = returns.Select((_, time) => paths.Sum(path => path.Regimes[time] * path.Chance) / paths.Sum(path => path.Chance));
        Near.Each(smoothed, steps.Select(step => step.Smoothed[1]), 1e-12);
        Assert.Equal(paths.MaxBy(path => path.Chance).Regimes, steps.Select(step => step.MostLikely - 1));
        Assert.Equal(400, _study.Runner.Run(new RegimesRequest(Study.Instrument, "hme")).Export().Rows.Count());
    }

    [Fact]
    public void AForecastOfSeveralSteps_MatchesASumOverAllPaths()
    {
        var paths = Paths(Next, 6);
        double Cumulative(double value) => paths.Sum(path => path.Chance * Normal.CDF(
            path.Regimes.Sum(regime => _mean[regime]), Math.Sqrt(path.Regimes.Sum(regime => _sigma[regime] * _sigma[regime])), value));

        var horizon = _study.Runner.Run(new ForecastRequest(Study.Instrument, "hme") { Steps = [6, 2] }).Horizons[1];

        Near.Each(horizon.Quantiles.Select(point => point.Probability), horizon.Quantiles.Select(point => Cumulative(point.Value)), 0.005);
        Near.Absolute(paths.Sum(path => path.Chance * path.Regimes[^1]), horizon.RegimeProbabilities[1], 1e-12);
    }

    [Fact]
    public void APrice_IsBlacksAveragedOverThePathsOfTheChain()
    {
        const double Maturity = 7.5 / 252;
        double Deviation(int[] regimes) =>
            Math.Sqrt(regimes.Select((regime, step) => Math.Pow(_sigma[regime], 2) * (step < 7 ? 1 : 0.5)).Sum());
        double Exact(double strike) => Math.Exp(-0.05 * Maturity)
            * Paths(Next, 8).Sum(
                path => path.Chance * Black.Undiscounted(1, 100 * Math.Exp(0.05 * Maturity), strike, Deviation(path.Regimes)));

        var prices = _study.Price(_study.Calls([92, 100, 106], Maturity, rate: 0.05) with { Instrument = Study.Instrument });

        Assert.All(prices, price => Near.Absolute(Exact(price.Strike), price.Price, 4 * price.StandardError.Value));
    }

    private List<(int[] Regimes, double Chance)> Paths(IReadOnlyList<double> first, int steps) =>
    [
        .. from bits in Enumerable.Range(0, 1 << steps)
           let regimes = Enumerable.Range(0, steps).Select(step => (bits >> step) & 1).ToArray()
           select (regimes, regimes.Zip(regimes.Skip(1)).Aggregate(
               first[regimes[0]], (chance, move) => chance * _transition[move.First][move.Second])),
    ];
}
