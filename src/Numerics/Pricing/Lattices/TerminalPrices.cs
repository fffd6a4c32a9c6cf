using CalGrid.Numerics.Market;

namespace CalGrid.Numerics.Pricing.Lattices;

/// <summary>A discrete distribution of the price at one maturity. After one sweep it values any strike by a binary search.</summary>
internal sealed class TerminalPrices
{
    // At each node: the mean payoff of the option struck there, and the probability of that node and those further in the money.
    private readonly (double Payoff, double Probability)[] _calls;
    private readonly (double Payoff, double Probability)[] _puts;

    /// <param name="prices">Rising prices. The arrays are kept, and must not be changed.</param>
    public TerminalPrices(double[] prices, double[] probabilities)
    {
        (Prices, Probabilities) = (prices, probabilities);
        var last = prices.Length - 1;
        _calls = new (double, double)[prices.Length];
        _puts = new (double, double)[prices.Length];
        _calls[last] = (0, probabilities[last]);
        _puts[0] = (0, probabilities[0]);

        // Each side is summed from its own tail, in positive terms, so a remote strike keeps its digits.
        for (int rising = 1, falling = last - 1; rising <= last; rising++, falling--)
        {
            _puts[rising] = (Put(rising - 1, prices[rising]), _puts[rising - 1].Probability + probabilities[rising]);
            _calls[falling] = (Call(falling + 1, prices[falling]), _calls[falling + 1].Probability + probabilities[falling]);
        }
    }

    public double[] Prices { get; }

    public double[] Probabilities { get; }

    /// <summary>The undiscounted price of the contract, if every price were multiplied by <paramref name="scale"/>.</summary>
    public double MeanPayoff(Contract contract, double scale = 1)
    {
        var strike = contract.Strike / scale;
        var firstAbove = FirstNodeFrom(strike);
        return contract.Type == OptionType.Call
            ? (firstAbove < Prices.Length ? scale * Call(firstAbove, strike) : 0)
            : (firstAbove > 0 ? scale * Put(firstAbove - 1, strike) : 0);
    }

    /// <summary>The first node at or above a price; the count of nodes if there is none.</summary>
    public int FirstNodeFrom(double price)
    {
        var found = Prices.AsSpan().BinarySearch(price);
        return found < 0 ? ~found : found;
    }

    private double Call(int node, double strike) => _calls[node].Payoff + (_calls[node].Probability * (Prices[node] - strike));

    private double Put(int node, double strike) => _puts[node].Payoff + (_puts[node].Probability * (strike - Prices[node]));
}
