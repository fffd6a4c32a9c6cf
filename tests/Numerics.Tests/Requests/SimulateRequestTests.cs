using CalGrid.Numerics.Modeling;
using CalGrid.Numerics.Models;
using CalGrid.Numerics.Requests;
using CalGrid.Numerics.Tests.Models;
using MathNet.Numerics.Statistics;

namespace CalGrid.Numerics.Tests.Requests;

public sealed class SimulateRequestTests
{
    // Each simulated return, put through the fit's own forecast of it, must be uniform: the first from the stored state too.
    [Theory]
    [InlineData("hme", "experts=2 lags=1 starts=8")]
    [InlineData("mixture", "experts=2 starts=8")]
    [InlineData("gaussian", "")]
    [InlineData("egarch", "shocks=t starts=1")]
    public void Paths_FollowTheFitsOwnForecasts(string model, string settings)
    {
        var study = new Study(model, settings);
        var fit = study.Fit(Study.Undated(Simulated.TwoRegimes(1500)));

        var paths = (study with { Arguments = "" }).Simulate(steps: 6, paths: 3000, Study.Instrument).Paths;

        var ranks = paths.Select(path =>
        {
            var filter = ((IDensityModel)Catalog.Find(model)).CreateFilter(fit);
            return path.Returns.Select(value => (Rank: filter.Forecast().Cumulative(value), Seen: filter.Observe(value)).Rank).ToList();
        }).ToList();
        foreach (var step in new[] { 0, 5 })
        {
            var distance = ranks.Select(path => path[step]).Order().Select((rank, index) => Math.Abs(rank - ((index + 0.5) / 3000))).Max();
            Assert.InRange(distance * Math.Sqrt(3000), 0, 1.95);
        }

        Assert.Null(paths[0].Prices);
    }

    [Fact]
    public void APath_DependsOnTheSeedAndItsNumberAlone()
    {
        var study = new Study("gaussian", "sigma=0.01");

        var few = study.Simulate(steps: 20, paths: 300).Paths;
        var many = study.Simulate(steps: 1000, paths: 600).Paths;

        Assert.Equal(few[299].Returns, many[299].Returns.Take(20));
        Near.Relative(100 * Math.Exp(few[7].Returns.Sum()), few[7].Prices[^1], 1e-12);
        Near.Relative(0.01, many.SelectMany(path => path.Returns).StandardDeviation(), 0.01);
    }

    [Theory]
    [InlineData("tri", "", "does not simulate")]
    [InlineData("hme", "", "from a stored fit")]
    [InlineData("garch", "omega=1e-6 alpha=0.1", "'beta' is missing")]
    [InlineData("garch", "omega=1e-6 alpha=0.1 beta=0.9", "--param h1")]
    [InlineData("ctrw", "scale=10", "'sigma' is missing")]
    [InlineData("gaussian", "sigma=0.01 paths=100000 steps=1000", "values of one simulation")]
    [InlineData("gaussian", "sigma=0.01 steps=0", "'steps' must be a whole number")]
    public void WhatCannotBeSimulated_IsRefusedBeforeAnyWork(string model, string arguments, string reason)
    {
        var study = new Study(model, arguments);
        var request = new SimulateRequest(model) { Settings = study.Settings, Parameters = study.Parameters };

        Assert.Contains(reason, Assert.Throws<InputException>(() => study.Runner.Run(request)).Message);
    }
}
