using CalGrid.Numerics.Market;
using CalGrid.Numerics.Requests;
using CalGrid.Numerics.Sampling;
using CalGrid.Numerics.Simd;
using CalGrid.Numerics.Simulation;
using CalGrid.Numerics.Tests.Models;
using MathNet.Numerics.Statistics;

namespace CalGrid.Numerics.Tests.Simulation;

public sealed class MonteCarloTests
{
    private static readonly Study Garch = new("gjr", "premium=0.05 omega=3e-6 alpha=0.02 gamma=0.1 beta=0.9");

    [Fact]
    public void EachLane_DrawsTheNumbersOfItsPath()
    {
        var lanes = new LaneRandom<Lanes256>(3);
        var twins = Enumerable.Range(40, 12).Select(path => new PathRandom(5, path)).ToList();
        var drawn = new Lanes256[3];
        lanes.Restart(5, 40);
        for (var round = 0; round < 1000; round++)
        {
            lanes.FillUniform(drawn);
            Assert.Equal(twins.ConvertAll(twin => twin.Uniform()), Lanes.Numbers<Lanes256>(drawn).ToArray());
            lanes.FillNormal(drawn);
            Near.Each(twins.ConvertAll(twin => twin.Normal()), Lanes.Numbers<Lanes256>(drawn).ToArray(), 2e-14);
        }
    }

    [Fact]
    public void TheStandardError_IsTheSpreadAcrossSeeds()
    {
        var study = Garch.With("paths=1001 greeks=false");

        var prices = Enumerable.Range(1, 200).Select(seed => study.Price(study.Calls([102], 0.05) with { Seed = seed })[0]).ToList();

        Near.Relative(prices.Select(price => price.Price).StandardDeviation(), prices.Average(price => price.StandardError), 0.15);
    }

    [Fact]
    public void PutCallParity_IsExact_AndAPriceDoesNotDependOnItsNeighbours()
    {
        var study = Garch.With("paths=3000");
        OptionTerms call = new(103, 0.1), put = new(103, 0.1) { Type = OptionType.Put };

        var prices = study.Price(study.Calls([], 0, 0.05, 0.02) with { Contracts = [new(90, 0.031), call, put] });

        Near.Absolute((100 * Math.Exp(-0.002)) - (103 * Math.Exp(-0.005)), prices[1].Price - prices[2].Price, 1e-10);
        Near.Absolute(Math.Exp(-0.002), prices[1].Delta - prices[2].Delta, 1e-10);
        Assert.Equal(prices[1], study.Price([103], 0.1, 0.05, 0.02)[0]);
    }

    [Fact]
    public void ATargetError_IsMetWithoutMuchToSpare()
    {
        var errors = Garch.With("target-error=0.005 greeks=false").Price([95, 100], 0.05).Select(price => price.StandardError.Value);

        Assert.InRange(errors.Max(), 0.004, 0.005);
    }

    [Fact]
    public void Blocks_CoverThePathsOnce_AndAreFewHoweverManyThePaths()
    {
        var blocks = MonteCarlo.Blocks(100, 1_000_000_000).ToList();

        Assert.InRange(blocks.Count, 2, 64);
        Assert.Equal(blocks.Select(block => block.First + block.Count), [.. blocks.Skip(1).Select(block => block.First), 1_000_000_100]);
    }

    [Fact]
    public void OddContracts_GetTheirLimitOrAReason()
    {
        var study = Garch.With("paths=1000");
        OptionTerms[] contracts = [new(90, 0), new(1000, 0.1), new(100, 0.1) { Exercise = ExerciseStyle.American }, new(100, 1e5)];

        var prices = study.Runner.Run(study.Calls([], 0) with { Contracts = contracts }).Prices;

        Assert.Equal([10, 0, null, null], prices.Select(price => price.Price));
        Assert.Contains("end in the money", prices[1].Warnings[0]);
        Assert.Contains("does not price american", prices[2].Warnings[0]);
        Assert.Contains("too many to simulate", prices[3].Warnings[0]);
    }
}
