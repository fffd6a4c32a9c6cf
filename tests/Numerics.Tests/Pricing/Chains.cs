using CalGrid.Numerics.Market;
using CalGrid.Numerics.Pricing.Lattices;

namespace CalGrid.Numerics.Tests.Pricing;

/// <summary>Builds chains whose true curve and model are known.</summary>
internal static class Chains
{
    public static readonly DateOnly Monday = new(2024, 3, 4);

    public static List<Contract> Grid(ExerciseStyle exercise = ExerciseStyle.European, int daysPassed = 0) =>
    [
        .. from days in new[] { 30, 91, 182 }
           from strike in Enumerable.Range(0, 11)
           from type in Enum.GetValues<OptionType>()
           select new Contract(87.5 + (2.5 * strike), (days - daysPassed) / 365.0, type, exercise),
    ];

    public static Quote Quote(Contract contract, double price, double spot = 100, int daysPassed = 0) =>
        new(contract.Strike, contract.Maturity, contract.Type)
        {
            Date = Monday.AddDays(daysPassed),
            Exercise = contract.Exercise,
            Bid = Math.Max(price - 0.01, 0),
            Ask = price + 0.01,
            Underlying = spot,
        };

    public static List<Quote> BlackScholes(ForwardCurve curve, double volatility, ExerciseStyle exercise = ExerciseStyle.European) =>
    [
        .. Grid(exercise).Select(
            contract => Quote(contract, EarlyExercise.BlackScholesPrice(contract, curve.At(contract.Maturity), volatility))),
    ];
}
