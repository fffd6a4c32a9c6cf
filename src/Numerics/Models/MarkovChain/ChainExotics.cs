using System.Numerics.Tensors;
using CalGrid.Numerics.Computing;
using CalGrid.Numerics.Market;
using CalGrid.Numerics.Modeling;

namespace CalGrid.Numerics.Models.MarkovChain;

/// <summary>
/// Bermudan, discrete barrier and forward-start options, by induction over the chain. A contract with dates that are no expiries
/// gets a chain that has them too, fitted again to the same benchmarks.
/// </summary>
internal sealed class ChainExotics(ChainDesign design, double[] multipliers, PricingInput input) : IPriceBatch
{
    private const int MostAddedDates = 400;

    // Of that from today to the maturity, which sets the gaps between the nodes. Below it a forward start errs by a percent or more.
    private const double LeastShareOfVariance = 0.02;
    private const string NoGreeks = "The chain gives no Greeks for this kind of contract.";

    private readonly List<IGrouping<Schedule, int>> _groups =
        [.. Enumerable.Range(0, input.Contracts.Count).GroupBy(index => DatesOf(input.Contracts[index]))];

    private ForwardCurve Market => input.Market;

    public TimeSpan EstimateCost() => TimeSpan.FromSeconds(_groups.Sum(group =>
        (Added(group.Key) > 0 ? 0.1 : 0.003) * (design.Dates.Count + Added(group.Key)) + (0.01 * group.Count())));

    public Computation<IReadOnlyList<Valuation>> Plan() => Computation
        .Map(_groups, (group, cancellation) => Value(group.Key, [.. group.Select(index => input.Contracts[index])], cancellation))
        .Select<IReadOnlyList<Valuation>>(parts =>
        [
            .. _groups.SelectMany(group => group).Zip(parts.SelectMany(part => part))
                .OrderBy(entry => entry.First).Select(entry => entry.Second),
        ]);

    private static Schedule DatesOf(Contract contract) =>
        new([.. (contract.Exotic!.Dates?.Times ?? []).Append(contract.Maturity).Distinct()]);

    private int Added(Schedule dates) => dates.Times.Count(time => design.IndexOf(time) < 0);

    private Valuation[] Value(Schedule dates, Contract[] contracts, CancellationToken cancellation)
    {
        var (chain, refusal) = ChainFor(dates, cancellation);
        return Array.ConvertAll(contracts, contract => contract.Exotic!.Dates is null
                ? new Valuation { Warning = "A chain is seen on dates only. Give the barrier 'dates' or 'every'." }
            : chain is null ? new Valuation { Warning = refusal }
            : new Valuation { Price = Price(chain, contract), Warning = Remark(contract) });
    }

    private string? Remark(Contract contract)
    {
        var start = contract.Kind == ContractKind.ForwardStart ? contract.Exotic!.Dates!.Times[0] : 0;
        var isBrief = design.VarianceAt(start) > (1 - LeastShareOfVariance) * design.VarianceAt(contract.Maturity);
        return design.RemarkOn(contract.Maturity)
            ?? (isBrief ? "The option's life is so short that the nodes are coarse for it. Calibrate with more 'nodes'." : null)
            ?? (input.WithGreeks ? NoGreeks : null);
    }

    private (Chain? Chain, string? Refusal) ChainFor(Schedule dates, CancellationToken cancellation)
    {
        var added = Added(dates);
        if (added == 0)
        {
            return (new Chain(design, Chain.LogPriorsOf(design), multipliers), null);
        }

        if (design.Prior == ChainPrior.Trinomial || added > MostAddedDates)
        {
            var most = design.Prior == ChainPrior.Trinomial ? "with prior=trinomial it takes none" : $"it takes {MostAddedDates}";
            return (null, $"The contract has {added} dates that are no expiries of the chain, and {most}.");
        }

        var (solution, chain) = new ChainFit(design.With(dates.Times), cancellation).Run(multipliers);
        return solution.HasConverged ? (chain, null) : (null, "No chain with the contract's dates was found to meet the quotes.");
    }

    private double Price(Chain chain, Contract contract)
    {
        var (exotic, last) = (contract.Exotic!, chain.Design.IndexOf(contract.Maturity));
        if (exotic.Kind == ContractKind.ForwardStart)
        {
            return ForwardStart(chain, contract, last);
        }

        var survivor = Induct(chain, contract, last, [.. exotic.Dates!.Times.Select(chain.Design.IndexOf)]);
        return exotic.KnocksIn ? Math.Max(Induct(chain, contract, last, []) - survivor, 0) : survivor;
    }

    // Values are discounted to today.
    private double Induct(Chain chain, Contract contract, int last, HashSet<int> watched)
    {
        double[] values = [];
        for (var date = last; date >= 0; date--)
        {
            var time = date == last ? contract.Maturity : chain.Design.Dates[date].Maturity;
            var prices = Array.ConvertAll(chain.Design.Dates[date].Nodes, node => node * Market.Forward(time));
            var payoffs = Array.ConvertAll(prices, price => Market.Discount(time) * contract.Payoff(price));
            values = date == last ? payoffs : values;
            for (var node = 0; node < values.Length && watched.Contains(date); node++)
            {
                values[node] = contract.Kind == ContractKind.Bermudan
                    ? Math.Max(values[node], payoffs[node])
                    : values[node] * Survival(contract.Exotic!, prices, node);
            }

            values = chain.Back(date, values);
        }

        return values[0];
    }

    private double Survival(Exotic exotic, double[] prices, int node)
    {
        if (!design.HasCells || node == 0 || node == prices.Length - 1)
        {
            return exotic.IsBreachedAt(prices[node]) ? 0 : 1;
        }

        var (bottom, top) = ((prices[node - 1] + prices[node]) / 2, (prices[node] + prices[node + 1]) / 2);
        return Math.Clamp((exotic.IsDown ? top - exotic.Barrier : exotic.Barrier - bottom) / (top - bottom), 0, 1);
    }

    private double ForwardStart(Chain chain, Contract contract, int last)
    {
        var start = contract.Exotic!.Dates!.Times[0];
        var (first, forward) = (chain.Design.IndexOf(start), Market.Forward(contract.Maturity));
        double From(double price, int node)
        {
            var struck = contract with { Strike = contract.Strike * price * Market.Forward(start) };
            double[] law = [.. chain.Marginals[first].Select((_, other) => other == node ? 1.0 : 0)];
            law = chain.Transitions[(first + 1)..(last + 1)].Aggregate(law, Chain.Forward);
            return TensorPrimitives.Dot<double>(
                law,
                Array.ConvertAll(chain.Design.Dates[last].Nodes, final => struck.Payoff(final * forward)));
        }

        return Market.Discount(contract.Maturity)
            * chain.Design.Dates[first].Nodes.Select(From).Zip(chain.Marginals[first], (a, b) => a * b).Sum();
    }
}
