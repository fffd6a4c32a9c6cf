using CalGrid.Numerics.Analytics.Tracking;
using CalGrid.Numerics.Requests;

namespace CalGrid.Numerics.Tests.Analytics.Tracking;

/// <summary>The paper has no numerical results. These optima come from HiGHS.</summary>
public sealed class ReferenceTests
{
    [Theory]
    [InlineData("two", 10, 0, 1, 3, 0, 0, 2, 9.9, 10)]
    [InlineData("eight", 100, 0, 1, 0, 0, 0, 8, 100.068845011, 100.068845011)]
    [InlineData("eight", 100, 0, 1, 20, 0, 0, 8, 99.946288896, 100.068845011)]
    [InlineData("eight", 100, 0, 1, 10, 0, 8, 8, 99.868381989, 100.068845011)]
    [InlineData("eight", 100, 0, 1, 5, 0, 0, 2, 99.682936831, 100.068845011)]
    [InlineData("eight", 100, 0, 1, 10, 5, 0, 8, 99.89675, 100.068845011)]
    [InlineData("eight", 100, 0, 0.1, 20, 0, 4, 8, 100.2330201, 100.251901828)]
    [InlineData("unequal", 100, 101, 1, 15, 0, 0, 8, 96.965862231, 97.025694585)]
    [InlineData("beaten", 100, 0, 1, 10, 0, 0, 8, 97.068875, 97.068875)]
    [InlineData("fifteen", 100, 0, 1, 12, 0, 4, 15, 99.922433569, 99.957625)]
    public void BothMethods_ReachTheOptimum(
        string bonds, double budget, double investment, double riskWeight, double trade, double lot, int fewest, int most, double objective,
        double relaxation)
    {
        var rules = new TrackingRules
        {
            Budget = budget,
            MinInvestment = investment,
            MinTrade = trade,
            Lot = lot,
            MinNames = fewest,
            MaxNames = most,
        };
        foreach (var method in Enum.GetValues<TrackingMethod>())
        {
            var request = new OptimizeRequest { Table = Bonds.Named(bonds), Rules = rules, RiskWeights = [riskWeight], Method = method };

            var portfolio = new LocalRunner().Run(request).Portfolios[0];

            Assert.Equal(PortfolioStatus.Optimal, portfolio.Status);
            Near.Each(
                [objective, relaxation, 0],
                [portfolio.Objective.Value, portfolio.Relaxation.Value, portfolio.Gap.Value],
                1e-5,
                $"{method}");
            TrackingTests.CheckAgainstRules(request, portfolio);
        }
    }

    [Fact]
    public void FourTradesOf30_AreInfeasibleOnABudgetOf100()
    {
        var result =
            new LocalRunner().Run(new OptimizeRequest { Table = Bonds.Eight, Rules = new() { Budget = 100, MinTrade = 30, MinNames = 4 } });

        Assert.Equal((JobStatus.Failed, PortfolioStatus.Infeasible), (result.Status, result.Portfolios[0].Status));
        Assert.Contains("min-names 4 with min-trade 30", result.Failures[0].Reason);
    }
}
