using CalGrid.Numerics.Market;
using CalGrid.Numerics.Requests;
using CalGrid.Numerics.Serialization;

namespace CalGrid.Numerics.Tests.Pricing;

/// <summary>Prices as a user does, through a request. Arguments are written as on the command line: "sigma1=0.01 steps=50".</summary>
internal sealed record Desk(string Model, string Arguments, double Spot = 100, double Rate = 0.08, double Dividend = 0)
{
    public PriceRequest Request(params IEnumerable<Contract> contracts)
    {
        var given = Arguments
            .Split(' ')
            .Select(pair => pair.Split('='))
            .ToLookup(pair => pair[0] is "steps" or "inner" or "paths" or "greeks" or "quote" or "measure");
        return new PriceRequest([Model], [.. contracts.Select(Terms)])
        {
            Settings = given[true].ToDictionary(pair => pair[0], pair => pair[1]),
            Parameters = given[false].ToDictionary(pair => pair[0], pair => Text.ToNumber(pair[1]).Value),
            Spot = Spot,
            Rate = Rate,
            Dividend = Dividend,
        };
    }

    public PriceResult Run(params IEnumerable<Contract> contracts) => new LocalRunner().Run(Request(contracts));

    public OptionPrice Value(Contract contract) => Run(contract).Prices.Single();

    public OptionPrice Value(OptionTerms terms) => new LocalRunner().Run(Request() with { Contracts = [terms] }).Prices.Single();

    public double Price(OptionTerms terms) => Value(terms).Price.Value;

    public double Price(Contract contract) => Value(contract).Price.Value;

    public IEnumerable<double> Prices(
        double[] strikes, double maturity, OptionType type, ExerciseStyle exercise = ExerciseStyle.European) =>
        Run(strikes.Select(strike => new Contract(strike, maturity, type, exercise))).Prices.Select(price => price.Price.Value);

    public Numerics.Analytics.StatePriceDensity Density(double maturity) =>
        new LocalRunner().Run(Request(new Contract(Spot, maturity, OptionType.Call)) with { Density = true }).Densities.Single();

    public List<Quote> Quotes(ExerciseStyle exercise = ExerciseStyle.European, int daysPassed = 0)
    {
        var contracts = Chains.Grid(exercise, daysPassed);
        return [.. contracts.Zip(Run(contracts).Prices, (contract, price) => Chains.Quote(contract, price.Price.Value, Spot, daysPassed))];
    }

    private static OptionTerms Terms(Contract contract) =>
        new(contract.Strike, contract.Maturity) { Type = contract.Type, Exercise = contract.Exercise };
}
