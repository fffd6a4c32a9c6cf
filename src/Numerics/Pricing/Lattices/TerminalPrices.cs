using CalGrid.Numerics.Market;

namespace CalGrid.Numerics.Pricing.Lattices;

/// <summary>A discrete distribution of the price at one maturity. After one sweep it values any strike by a binary search.</summary>
/// <param name="prices">Rising prices. The arrays are kept, and must not be changed.</param>
internal sealed class TerminalPrices(double[] prices, double[] probabilities)
{
    private Tail[]? _calls;
    private Tail[]? _puts;

    public double[] Prices => prices;

    public double[] Probabilities => probabilities;

    private Tail[] Calls => _calls ??= SweepFrom(prices.Length - 1, direction: -1);

    private Tail[] Puts => _puts ??= SweepFrom(0, direction: 1);

    /// <summary>The undiscounted price of the contract, if every price were multiplied by <paramref name="scale"/>.</summary>
    public double MeanPayoff(Contract contract, double scale = 1)
    {
        var strike = contract.Strike / scale;
        var firstAbove = FirstNodeFrom(strike);
        return contract.Type == OptionType.Call
            ? (firstAbove < prices.Length ? scale * Calls[firstAbove].PayoffDeeperBy(prices[firstAbove] - strike) : 0)
            : (firstAbove > 0 ? scale * Puts[firstAbove - 1].PayoffDeeperBy(strike - prices[firstAbove - 1]) : 0);
    }

    /// <summary>The first node at or above a price; the count of nodes if there is none.</summary>
    public int FirstNodeFrom(double price)
    {
        var found = prices.AsSpan().BinarySearch(price);
        return found < 0 ? ~found : found;
    }

    // Each side is summed from its own end, in positive terms, so a remote strike keeps its digits.
    private Tail[] SweepFrom(int end, int direction)
    {
        var tails = new Tail[prices.Length];
        tails[end] = new Tail(0, probabilities[end]);
        for (var node = end + direction; node >= 0 && node < tails.Length; node += direction)
        {
            var before = tails[node - direction];
            var gap = direction * (prices[node] - prices[node - direction]);
            tails[node] = new Tail(before.PayoffDeeperBy(gap), before.Probability + probabilities[node]);
        }

        return tails;
    }

    /// <summary>The mean payoff of the option struck at a node, and the probability of that node and those further in the money.</summary>
    private readonly record struct Tail(double Payoff, double Probability)
    {
        public double PayoffDeeperBy(double distance) => Payoff + (Probability * distance);
    }
}
