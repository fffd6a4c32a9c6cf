using CalGrid.Numerics.Market;
using CalGrid.Numerics.Pricing.Lattices;
using MathNet.Numerics;

namespace CalGrid.Numerics.Pricing.Quotes;

/// <summary>Put-call parity holds for American options only once their Black-Scholes early-exercise premiums are taken out.</summary>
internal static class AmericanParity
{
    private const int PairsUsed = 8;
    private const int ExpiriesUsedForRate = 4;
    private const int Steps = 50;
    private const int MostPasses = 12;

    private static readonly double[] TrialRates = [-0.02, -0.01, 0, 0.01, 0.02, 0.03, 0.04, 0.05, 0.06, 0.08, 0.1, 0.13, 0.16, 0.2];

    /// <summary>The pairs nearest the money, as they would be quoted if they were European.</summary>
    public static ParityLine AsEuropean(ParityLine american, double spot, double rate)
    {
        var quoted = american with { Pairs = [.. american.Pairs.OrderBy(pair => Math.Abs(pair.Difference)).Take(PairsUsed)] };
        var european = quoted;
        for (var pass = 0; pass < MostPasses; pass++)
        {
            // The premiums depend on the forward and the volatility, which depend on the premiums.
            var forward = european.Forward(rate);
            var market = new FlatMarket(spot, rate, rate - (Math.Log(forward / spot) / american.Maturity));
            var stripped = quoted.Pairs.Zip(european.Pairs, (pair, last) => Strip(pair, last, market, american.Maturity));
            european = quoted with { Pairs = [.. stripped] };
            if (!(Math.Abs(european.Forward(rate) - forward) > 1e-6 * forward))
            {
                break;
            }
        }

        return european;
    }

    /// <summary>
    /// The one rate at which the longest expiries obey parity best; null if no slope can be measured. It is searched for,
    /// since a change of rate moves the premiums more than it moves the slope, and iterating between them would diverge.
    /// </summary>
    public static double? Rate(IReadOnlyList<ParityLine> lines, double spot)
    {
        var longest = lines.Where(line => line.Pairs.Count > 1).TakeLast(ExpiriesUsedForRate).ToList();
        if (longest.Count == 0)
        {
            return null;
        }

        double Misfit(double rate) => longest.Sum(line => AsEuropean(line, spot, rate).Misfit(rate));
        var best = Enumerable.Range(1, TrialRates.Length - 2).MinBy(index => Misfit(TrialRates[index]));
        return Generate.LinearSpaced(21, TrialRates[best - 1], TrialRates[best + 1]).MinBy(Misfit);
    }

    private static ParityPair Strip(ParityPair quoted, ParityPair last, FlatMarket market, double maturity)
    {
        var call = new Contract(quoted.Strike, maturity, OptionType.Call);
        var put = call with { Type = OptionType.Put };
        var implied = last.Call < last.Put ? ImpliedVolatility.Of(call, market, last.Call) : ImpliedVolatility.Of(put, market, last.Put);
        if (implied is not { } volatility)
        {
            return last;
        }

        double Premium(Contract contract) =>
            EarlyExercise.BlackScholesPrice(contract with { Exercise = ExerciseStyle.American }, market, volatility, Steps)
            - Black.Price(contract, market, volatility);
        return quoted with { Call = quoted.Call - Premium(call), Put = quoted.Put - Premium(put) };
    }
}
