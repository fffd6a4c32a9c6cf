using CalGrid.Numerics.Computing;
using CalGrid.Numerics.Market;
using CalGrid.Numerics.Modeling;
using CalGrid.Numerics.Pricing.Equations;

namespace CalGrid.Numerics.Pricing.Exotics;

/// <summary>
/// American options on a sloping curve, for a model whose trees know only the flat rate to the maturity. When to exercise depends on the
/// rates on the way, so each price gets what the curve's shape adds to a Black-Scholes option with many exercise dates.
/// </summary>
internal sealed class CurveShapeBatch(IPriceBatch atFlatRates, double volatility, PricingInput input) : IPriceBatch
{
    private const int ExerciseDates = 200;

    public TimeSpan EstimateCost() =>
        Maturities().Aggregate(atFlatRates.EstimateCost(), (cost, group) => cost + (2 * Bermudans(group, input.Market).EstimateCost()));

    public Computation<IReadOnlyList<Valuation>> Plan() => atFlatRates.Plan().Then(values => Computation
        .All(Maturities().Select(group => Corrected(group, values)))
        .Select<IReadOnlyList<Valuation>>(parts =>
            [.. parts.SelectMany(part => part).OrderBy(entry => entry.Index).Select(entry => entry.Value)]));

    private static Contract WithDates(Contract contract) => contract with
    {
        Exercise = ExerciseStyle.Bermudan,
        Exotic = new(PayoffKind.Vanilla)
        {
            Dates = new([.. Enumerable.Range(1, ExerciseDates).Select(date => contract.Maturity * ((double)date / ExerciseDates))]),
        },
    };

    private IEnumerable<int[]> Maturities() =>
        Enumerable.Range(0, input.Contracts.Count).GroupBy(index => input.Contracts[index].Maturity).Select(group => group.ToArray());

    private ExoticBatch Bermudans(int[] group, ForwardCurve market) => new(
        new BackwardEngine(PowerDiffusion.Flat(volatility)),
        input with { Contracts = [.. group.Select(index => WithDates(input.Contracts[index]))], Market = market });

    private Computation<IEnumerable<(int Index, Valuation Value)>> Corrected(int[] group, IReadOnlyList<Valuation> values)
    {
        var (spot, rate, dividend) = input.Market.At(input.Contracts[group[0]].Maturity);
        return Computation
            .All([Bermudans(group, input.Market).Plan(), Bermudans(group, ForwardCurve.Flat(spot, rate, dividend)).Plan()])
            .Select(both => group.Select((index, place) =>
                (index, Add(input.Contracts[index], values[index], both[0][place], both[1][place]))));
    }

    private Valuation Add(Contract contract, Valuation value, Valuation sloping, Valuation flat)
    {
        if (value.Price is null || sloping.Price is null || flat.Price is null)
        {
            return value.Price is null ? value : value with { Warning = "With so little volatility the curve is taken as flat." };
        }

        var exercised = new OptionValue(contract.Payoff(input.Market.Spot), contract.Sign);
        OptionValue OrExercised(OptionValue held) => exercised.Price > 0 && exercised.Price >= held.Price ? exercised : held;
        OptionValue Of(Valuation own) =>
            OrExercised(new(own.Price!.Value, own.Delta ?? 0, own.Gamma ?? 0, own.Theta ?? 0, own.Vega ?? 0, own.Rho ?? 0));
        var sum = OrExercised(Of(value) + Of(sloping) - Of(flat));
        var corrected = input.WithGreeks ? sum.ToValuation() : new Valuation();
        return corrected with { Price = Math.Max(sum.Price, 0), Warning = value.Warning, PriceAtFlatRates = value.Price };
    }
}
