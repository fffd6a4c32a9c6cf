using CalGrid.Numerics.Market;
using CalGrid.Numerics.Pricing;
using CalGrid.Numerics.Requests;
using CalGrid.Numerics.Tests.Models;
using CalGrid.Numerics.Tests.Pricing;

namespace CalGrid.Numerics.Tests.Analytics;

public sealed class RelativePricingErrorsTests
{
    private static readonly ForwardCurve Curve = ForwardCurve.Flat(100, 0.03, 0.01);

    [Fact]
    public void TheErrors_AreThoseOfEachQuoteAveragedByMoneyness()
    {
        var study = new Study("black-scholes");
        study.Fit(new QuoteChain([.. Chains.BlackScholes(Curve, 0.22)]));
        var expected = (
            from contract in Chains.Grid()
            let market = Black.Price(contract, Curve, 0.2)
            where Math.Abs((contract.Strike / Curve.Forward(contract.Maturity)) - 1) < 0.025
            select 100 * ((Black.Price(contract, Curve, 0.22) / market) - 1)).ToList();

        var errors = Against(study, 0.2).Errors.Single();

        var atTheMoney = errors.ByMoneyness.Single(error => error.Moneyness == 1);
        Assert.Equal(expected.Count, atTheMoney.Quotes);
        Near.Relative(expected.Average(), atTheMoney.Aarpe, 1e-4);
        Near.Relative(errors.Overall.Aarpe, errors.Overall.Bias, 1e-12);
        Assert.Equal(errors.Overall.Quotes, errors.ByMoneyness.Sum(error => error.Quotes));
    }

    [Fact]
    public void AFitToHistory_PricesItsOwnChain_AndSaysWhenItIsStale()
    {
        var study = new Study("garch", $"mu=0 omega={0.04 / 365} alpha=0 beta=0");
        study.Fit(Simulated.Daily(Simulated.Normal(100).Select(value => value / 100)));

        var result = Against(study, 0.2);

        Assert.InRange(result.Errors.Single().Overall.Aarpe, 0, 1);
        Assert.Contains(result.Warnings, warning => warning.Contains("days before the quotes"));
    }

    private static PricingErrorsResult Against(Study study, double volatility) => study.Runner.Run(
        new PricingErrorsRequest(
            Study.Instrument, [study.Model], study.Runner.AddDataset(new QuoteChain([.. Chains.BlackScholes(Curve, volatility)]))));
}
