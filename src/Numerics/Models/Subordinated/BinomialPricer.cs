using System.Numerics.Tensors;
using CalGrid.Numerics.Functions;
using CalGrid.Numerics.Market;
using CalGrid.Numerics.Pricing;
using CalGrid.Numerics.Pricing.Lattices;
using CalGrid.Numerics.Pricing.Slices;

namespace CalGrid.Numerics.Models.Subordinated;

/// <summary>The steps N of the tree for k trades.</summary>
internal enum InnerSteps
{
    /// <summary>N = n, as in the paper's Table I.</summary>
    N,

    /// <summary>N = n k: each trade is cut in n, which is the paper's n-squared tree.</summary>
    Nk,
}

/// <summary>
/// BIN (eqs. 21 to 23): a binomial number of trades, and a Cox-Ross-Rubinstein tree for each. Two misprints are corrected:
/// a step grows by exp(r1 dk), and the k-trade option is discounted by exp(-r1 k).
/// </summary>
internal sealed record BinomialPricer(double Sigma1, double Intensity, int Steps, InnerSteps Inner) : TradingTimePricer(Sigma1, Intensity)
{
    private const double NegligibleWeight = 1e-18;
    private const double MostAmericanSteps = 1e8;

    protected override string? Check(Slice slice) => Arrivals.CheckSteps(Intensity, slice.Maturity, Steps)
        ?? (slice.IsAmerican && InnerCount(Intensity * slice.Maturity) > MostAmericanSteps
            ? "An American tree of over 100 million steps would run for days. Lower the steps, or use --set inner=n."
            : base.Check(slice));

    protected override List<TradeCount> Counts(double expected, double growth) => Arrivals.Binomial(Steps, expected, growth);

    protected override SliceCost CostOfTerm(int trades, bool isAmerican) => isAmerican
        ? new(0, Lattice.SecondsOfPass(InnerCount(trades), InnerCount(trades)))
        : new(2e-7 * Math.Sqrt(InnerCount(trades)), 4e-8);

    protected override OptionValue[] Term(Slice slice, CancellationToken cancellation)
    {
        var (market, trades) = (slice.Market, slice.Maturity);
        var steps = InnerCount(trades);
        var move = Sigma1 * Math.Sqrt(trades / steps);
        var up = (Elementary.ExpM1(market.Carry * trades / steps) - Elementary.ExpM1(-move)) / (2 * Math.Sinh(move));
        if (!(up > 0 && up < 1))
        {
            // The drift outruns the moves. At the edge of that case the tree is the path of the forward, so this continues it.
            return WithoutVolatility(slice);
        }

        if (slice.IsAmerican)
        {
            var lattice = new Lattice(
                (int)steps, trades, market.Rate, level => new Level(market.Spot * Math.Exp(move * level), up, 1 - up));
            return lattice.Induct(slice.Contracts, cancellation);
        }

        var (terminal, discount, neighbour) = (Terminal(market.Spot, steps, move, up), market.Discount(trades), Math.Exp(2 * move));
        (double Spot, double Price) At(Contract contract, double scale) =>
            (market.Spot * scale, discount * terminal.MeanPayoff(contract, scale));
        return Array.ConvertAll(slice.Contracts, contract => slice.WithGreeks
            ? OptionValue.Through(At(contract, 1 / neighbour), At(contract, 1), At(contract, neighbour))
            : new OptionValue(At(contract, 1).Price));
    }

    // Eq. 23 for the nodes that carry weight, of which there are about 9 sqrt(N), by the ratio of neighbours from the mode.
    private static TerminalPrices Terminal(double spot, double steps, double move, double up)
    {
        var mode = Math.Min(Math.Floor((steps + 1) * up), steps);
        var (odds, spacing) = (up / (1 - up), Math.Exp(2 * move));
        var nodes = (int)(10 * Math.Sqrt(steps));
        var prices = new List<double>(nodes) { spot * Math.Exp(move * ((2 * mode) - steps)) };
        var weights = new List<double>(nodes) { 1 };
        for (var rises = mode; rises > 0 && weights[^1] > NegligibleWeight; rises--)
        {
            weights.Add(weights[^1] * (rises / ((steps - rises + 1) * odds)));
            prices.Add(prices[^1] / spacing);
        }

        weights.Reverse();
        prices.Reverse();
        for (var rises = mode; rises < steps && weights[^1] * Math.Max(prices[^1] / spot, 1) > NegligibleWeight; rises++)
        {
            weights.Add(weights[^1] * ((steps - rises) * odds / (rises + 1)));
            prices.Add(prices[^1] * spacing);
        }

        double[] probabilities = [.. weights];
        TensorPrimitives.Divide(probabilities, weights.Sum(), probabilities);
        return new TerminalPrices([.. prices], probabilities);
    }

    private double InnerCount(double trades) => Inner == InnerSteps.Nk ? Steps * trades : Steps;
}
