using CalGrid.Numerics.Market;
using CalGrid.Numerics.Pricing.Equations;

namespace CalGrid.Numerics.Pricing.Exotics;

/// <summary>Exotic contracts under one volatility: in closed form where there is one, and else by an equation in one variable.</summary>
internal sealed record FlatVolatilityEngine(double Sigma) : ExoticEngine
{
    private BackwardEngine Backward { get; init; } = new(PowerDiffusion.Flat(Sigma));

    /// <summary>A lookback option with dates has no such formula, and a digital is priced as a spread.</summary>
    public static bool Prices(Contract contract) =>
        contract.Exotic is { Kind: not ContractKind.Digital } and not { Kind: ContractKind.Lookback, Dates: not null };

    public override double Volatility(ForwardCurve market) => Sigma;

    public override ExoticEngine Scaled(double factor) =>
        new FlatVolatilityEngine(Sigma * factor) { Backward = (BackwardEngine)Backward.Scaled(factor) };

    public override string? Refusal(Contract contract, ForwardCurve market) =>
        contract.Kind == ContractKind.Barrier && !(contract.Exotic!.Dates is null && market.IsFlat())
            ? Backward.Refusal(contract, market)
            : null;

    public override PriceOfSpot[] Solve(Contract[] alike, ForwardCurve market, CancellationToken cancellation)
    {
        var flat = market.At(alike[0].Maturity);
        PriceOfSpot[] Each(Func<Contract, FlatMarket, double, double> formula) =>
            Array.ConvertAll(alike, PriceOfSpot (contract) => spot => formula(contract, flat with { Spot = spot }, Sigma));
        return alike[0].Exotic! switch
        {
            { Kind: ContractKind.Lookback } => Each(ExtremeFormulas.Lookback),
            { Kind: ContractKind.Barrier, Dates: null } when market.IsFlat() => Each(ExtremeFormulas.Barrier),
            { Kind: ContractKind.Asian } => AccountEquation.Asian(alike, market, Sigma),
            { Kind: ContractKind.Passport } => AccountEquation.Passport(alike, market, Sigma),
            { Kind: ContractKind.ForwardStart } => Array.ConvertAll(alike, contract => ForwardStart(contract, market)),
            _ => Backward.Solve(alike, market, cancellation),
        };
    }

    // Rubinstein's formula: at the start the option is worth a known multiple of the price.
    private PriceOfSpot ForwardStart(Contract contract, ForwardCurve market)
    {
        var (start, maturity) = (contract.Exotic!.Dates!.Times[0], contract.Maturity);
        var mean = Black.Undiscounted(
            contract.Sign, market.Forward(maturity), contract.Strike * market.Forward(start), Sigma * Math.Sqrt(maturity - start));
        return spot => market.Discount(maturity) * mean * spot / market.Spot;
    }
}
