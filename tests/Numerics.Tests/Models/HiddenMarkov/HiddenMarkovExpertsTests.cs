using System.Globalization;
using CalGrid.Numerics.Market;
using CalGrid.Numerics.Modeling;
using CalGrid.Numerics.Models.HiddenMarkov;
using CalGrid.Numerics.Requests;
using CalGrid.Numerics.Sampling;
using CalGrid.Numerics.Serialization;
using MathNet.Numerics.Differentiation;
using MathNet.Numerics.LinearAlgebra;

namespace CalGrid.Numerics.Tests.Models.HiddenMarkov;

public sealed class HiddenMarkovExpertsTests
{
    private const string Small = "experts=2 lags=1 starts=8";

    [Fact]
    public void ThePapersSimulatedExample_IsRecoveredWithinItsStandardErrors()
    {
        var fit = Calibrate(Simulated.TwoRegimes(10_000), Small);
        var estimates = fit.Parameters.SelectMany(entry => entry.Value.Flatten(entry.Key)).ToDictionary();
        var errors = fit.StandardErrors.SelectMany(entry => entry.Value.Flatten(entry.Key)).ToDictionary();

        // Table 1.
        (string, double)[] truth =
        [
            ("transition[1][1]", 0.98), ("transition[2][2]", 0.97), ("coefficients[1][1]", 0.5), ("coefficients[2][1]", -0.3),
            ("sigma[1]", 0.8), ("sigma[2]", 0.5), ("intercept[1]", 0), ("intercept[2]", 0),
        ];
        foreach (var (name, value) in truth)
        {
            Assert.InRange(errors[name], 0.001, 0.025);
            Near.Absolute(value, estimates[name], 3 * errors[name], name);
        }

        Near.Relative(1 / (1 - estimates["transition[1][1]"]), Search(fit).ExpectedStay[0], 1e-12);
    }

    [Fact]
    public void Sterling_ReachesTheBestKnownSoundOptimum()
    {
        var rows = File.ReadLines(Repository.Sample("gbpusd_daily.csv")).Skip(1).Select(line => line.Split(',')).ToList();
        var series = new Series(
            [.. rows.Select(row => DateTime.Parse(row[0], CultureInfo.InvariantCulture))],
            [.. rows.Select(row => double.Parse(row[1], CultureInfo.InvariantCulture))]);
        var runner = new LocalRunner();

        var fits = runner.Run(new CalibrateRequest([new("gbp", runner.AddDataset(series))], ["hme", "garch", "gaussian"])
        {
            From = new(2005, 1, 1),
            TestFrom = new(2015, 1, 1),
        }).Fits;

        Near.Absolute(9575.78, fits[0].LogLikelihood, 0.005);
        Near.Each([3.7860, 3.7654, 3.6970], fits.Select(fit => fit.Test.MeanLogScore), 1e-4);
        Assert.Equal((2505, 2477), (fits[0].Observations, fits[0].Test.Observations));
        Assert.Equal(200, Search(fits[0]).Starts.Count(start => start.TestScore > 3.6));
        Assert.Equal(fits[0].Test.MeanLogScore, Search(fits[0]).Starts[Search(fits[0]).Winner - 1].TestScore);
    }

    [Theory]
    [InlineData("hme", "experts=2 lags=1 starts=4 tolerance=1e-10")]
    [InlineData("mixture", "experts=2 starts=4 tolerance=1e-10")]
    public void StandardErrors_MatchANumericalHessianOfTheLikelihood(string model, string settings)
    {
        double[] returns = [.. Simulated.TwoRegimes(1500).Select((value, time) => 0.3 + (time % 70 < 10 ? 4 * value : value))];
        var fit = Calibrate(returns, settings, model: model);
        string[] names =
            model == "hme"
                ?
                [
                    "sigma[1]",
                    "sigma[2]",
                    "intercept[1]",
                    "intercept[2]",
                    "transition[1][1]",
                    "transition[2][1]",
                    "coefficients[1][1]",
                    "coefficients[2][1]",
                ]
                : ["sigma[1]", "sigma[2]", "mu[1]", "mu[2]", "weight[1]"];
        double[] Pick(IReadOnlyDictionary<string, ParameterValue> values) =>
            [.. names.Select(name => values.SelectMany(entry => entry.Value.Flatten(entry.Key)).Single(entry => entry.Name == name).Value)];
        double LogLikelihood(double[] p, double[] initial)
        {
            double[] first = [p[4], 1 - p[4]];
            var filter = model == "hme"
                ? new RegimeFilter(new(p[2..4], [[p[6]], [p[7]]], p[..2], [first, [p[5], 1 - p[5]]], []), new(initial, [returns[0]]))
                : new RegimeFilter(new(p[2..4], [[], []], p[..2], [first, first], []), new(first, []));
            return returns.Skip(model == "hme" ? 1 : 0).Sum(filter.Observe);
        }

        // The likelihood is linear in the initial probabilities, so their estimate is one of the corners.
        var corner = new double[][] { [1, 0], [0, 1] }.MaxBy(initial => LogLikelihood(Pick(fit.Parameters), initial));
        Near.Absolute(LogLikelihood(Pick(fit.Parameters), corner), fit.LogLikelihood, 1e-6);

        var hessian = new NumericalHessian().Evaluate(point => LogLikelihood(point, corner), Pick(fit.Parameters));

        var expected = (-Matrix<double>.Build.DenseOfArray(hessian)).Inverse().Diagonal().PointwiseSqrt();
        Near.Each(expected.Select(_ => 1.0), Pick(fit.StandardErrors).Zip(expected, (ours, theirs) => ours / theirs), 0.02);
    }

    [Fact]
    public void TwoSeeds_GiveTheSameRegimesInTheSameOrder()
    {
        var fits = new[] { 1, 2, 3, 4 }
            .Select(seed => Calibrate(Simulated.TwoRegimes(3000), "experts=2 lags=1 starts=2 tolerance=1e-9", seed))
            .ToList();

        Assert.All(fits, fit =>
        {
            Assert.True(fit.Parameters["sigma"].Items[0].Number > fit.Parameters["sigma"].Items[1].Number);
            Near.Each(Flat(fits[0], "transition"), Flat(fit, "transition"), 1e-3);
            Near.Each(Flat(fits[0], "coefficients"), Flat(fit, "coefficients"), 1e-2);
        });
    }

    [Fact]
    public void OneSeed_GivesDifferentStarts_AndTheCapIsNotCalledConvergence()
    {
        var fit = Calibrate(Simulated.TwoRegimes(400), "experts=2 lags=1 iterations=2");

        Assert.Equal(200, Search(fit).Starts.Select(start => start.LogLikelihood).Distinct().Count());
        Assert.Equal((0, 200), (Search(fit).Stops["converged"], Search(fit).Stops["iteration-cap"]));
        Assert.Contains(fit.Warnings, warning => warning.Contains("iteration cap of 2 and has not converged"));
    }

    [Theory]
    [InlineData("hme", Small)]
    [InlineData("mixture", "experts=2 starts=8")]
    [InlineData("gaussian", "")]
    public void FractionsAndPercentages_GiveTheSameDynamics(string model, string settings)
    {
        var returns = Simulated.TwoRegimes(2000);

        var percent = Calibrate(returns, settings, model: model);
        var fraction = Calibrate([.. returns.Select(value => value / 100)], settings, model: model);

        Near.Absolute(percent.LogLikelihood.Value + (percent.Observations * Math.Log(100)), fraction.LogLikelihood, 1e-4);
        foreach (var name in percent.Parameters.Keys)
        {
            var factor = name is "sigma" or "mu" or "intercept" ? 100 : 1;
            Near.Each(Flat(percent, name), Flat(fraction, name).Select(value => value * factor), 1e-3, name);
        }
    }

    [Theory]
    [InlineData("hme", "experts=3 lags=1 starts=16")]
    [InlineData("mixture", "experts=3")]
    public void RepeatedReturns_CollapseStarts_WhichNeverWinUnannounced(string model, string settings)
    {
        var random = new RandomStream(5, 0);

        var fit = Calibrate(
            [.. Simulated.Normal(1500).Select(value => random.NextDouble() < 0.6 ? 0 : value * 0.01)],
            settings,
            model: model);

        Assert.True(double.IsFinite(fit.LogLikelihood.Value));
        Assert.Equal(Search(fit).Starts.Count, Search(fit).Collapsed);
        Assert.InRange(fit.Parameters["sigma"].ToVector().Min(), 0.9e-6, 1.2e-6);
        Assert.False(fit.Sound);
        Assert.Contains(fit.Warnings, warning => warning.Contains("collapsed"));
    }

    [Fact]
    public void ASpuriousStart_LosesToASoundOneWithALowerLikelihood()
    {
        var fit = Calibrate(Simulated.TwoRegimes(800), "starts=48");

        var search = Search(fit);
        Assert.True(fit.Sound);
        Assert.Contains(search.Starts, start => start.Verdict != Verdict.Sound && start.LogLikelihood > fit.LogLikelihood);
        Assert.Equal(search.Starts.Where(start => start.Verdict == Verdict.Sound).Max(start => start.LogLikelihood), fit.LogLikelihood);
        Assert.Contains(fit.Warnings, warning => warning.Contains("spurious"));
    }

    [Theory]
    [InlineData(50)]
    [InlineData(800)]
    public void APeg_IsARealRegime(int days)
    {
        double[] returns = [.. Simulated.Normal(2000).Select((value, day) => value * (day >= 500 && day < 500 + days ? 0.02 : 1))];

        var fit = Calibrate(returns, Small);

        Assert.True(fit.Sound);
        Near.Relative(0.02, fit.Parameters["sigma"].ToVector()[1], 0.25);
        Near.Absolute(days, Search(fit).Occupancy[1], 3);
    }

    [Fact]
    public void AnEnormousOutlier_LeavesTheLikelihoodFinite_AndProbabilitiesSummingToOne()
    {
        var returns = Simulated.TwoRegimes(100_000);
        returns[50_000] = 1e8;

        var fit = Calibrate(returns, "experts=3 lags=1 starts=4 iterations=30");

        Assert.True(double.IsFinite(fit.LogLikelihood.Value));
        var filter = new HiddenMarkovExperts().CreateFilter(fit);
        foreach (var value in returns.Append(-1e12))
        {
            Assert.True(double.IsFinite(filter.Observe(value)));
            Assert.True(Math.Abs(filter.RegimeProbabilities.Sum() - 1) < 1e-12);
        }
    }

    [Fact]
    public void AStart_EndsTheSame_InTheLongerShardsOfALargeSearch()
    {
        IEnumerable<(int, double, int)> Ends(int starts) =>
            Search(Calibrate(Simulated.TwoRegimes(200), $"experts=2 lags=1 iterations=10 starts={starts}"))
                .Starts.Select(start => (start.Start, start.LogLikelihood, start.Iterations));

        Assert.Equal(Ends(100), Ends(3000).Take(100));
    }

    private static SearchDiagnostics Search(Fit fit) => fit.Diagnostics.To<SearchDiagnostics>();

    private static IEnumerable<double> Flat(Fit fit, string name) => fit.Parameters[name].Flatten(name).Select(entry => entry.Value);

    private static Fit Calibrate(double[] returns, string settings, long seed = 1, string model = "hme")
    {
        var runner = new LocalRunner();
        var result = runner.Run(
            new CalibrateRequest([new("x", runner.AddDataset(Simulated.Daily(returns)))], [model])
            {
                Settings = settings
                    .Split(' ', StringSplitOptions.RemoveEmptyEntries)
                    .Select(pair => pair.Split('='))
                    .ToDictionary(pair => pair[0], pair => pair[1]),
                Seed = seed,
            });
        Assert.Empty(result.Failures);
        return result.Fits.Single();
    }
}
