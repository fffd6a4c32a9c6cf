using System.Numerics.Tensors;
using CalGrid.Numerics.Market;
using CalGrid.Numerics.Pricing;
using CalGrid.Numerics.Pricing.Lattices;
using CalGrid.Numerics.Pricing.Slices;
using CalGrid.Numerics.Statistics;
using MathNet.Numerics.Distributions;

namespace CalGrid.Numerics.Models.MarkovChain;

/// <summary>
/// European options at any maturity. Part of the way between two dates the chain has made the power sqrt(share) of its move,
/// rescaled to keep the mean, which is exact for a lognormal step and makes no calendar arbitrage. The chain moves with the forward.
/// </summary>
/// <param name="Size">A factor on every log return.</param>
internal sealed record ChainPricer(ChainDesign Design, Lazy<Chain> Chain, double Size = 1) : SlicePricer
{
    private const double LeastProbability = 1e-15;

    // Prices are straight between nodes, so Greeks are measured over several of them. That of the spot is in deviations.
    private const double SpotMove = 0.15;
    private const double TimeMove = 0.05;
    private const double SizeMove = 0.1;

    public override double Volatility { get; } = Size * Math.Sqrt(Design.Dates[^1].Variance / Design.Dates[^1].Maturity);

    // Prices are straight between nodes, so a narrower spread would step from node to node.
    public override double DigitalHalfWidth => Design.HasCells ? 0.04 : base.DigitalHalfWidth;

    public override string? Warning(Slice slice) => Design.RemarkOn(slice.Maturity);

    protected override bool GivesVegaAndRho(Slice slice) => true;

    protected override ChainPricer Scaled(double factor) => new(Design, Chain, Size * factor);

    protected override SliceCost CostOfPass(Slice slice) => slice.WithGreeks ? new(2e-2, 1.2e-6) : new(5e-3, 2e-7);

    protected override OptionValue[] Pass(Slice slice, CancellationToken cancellation)
    {
        var (market, maturity) = (slice.Market, slice.Maturity);
        double Price(TerminalPrices law, Contract contract, double spot, double time) =>
            market.Discount(time) * law.MeanPayoff(contract, spot * Math.Exp(market.Carry * time));
        var law = LawAt(maturity);
        if (!slice.WithGreeks)
        {
            return Array.ConvertAll(slice.Contracts, contract => new OptionValue(Price(law, contract, market.Spot, maturity)));
        }

        var gap = market.Spot * Math.Min(SpotMove * Math.Sqrt(Design.VarianceAt(maturity)), 0.1);
        var (sooner, soonerLaw) = (maturity * (1 - TimeMove), LawAt(maturity * (1 - TimeMove)));
        var (calmer, wilder) = (Scaled(1 - SizeMove).LawAt(maturity), Scaled(1 + SizeMove).LawAt(maturity));
        var volatilityMove = (DeviationOf(wilder) - DeviationOf(calmer)) / Math.Sqrt(maturity);
        return Array.ConvertAll(slice.Contracts, contract =>
        {
            (double, double) At(double spot) => (spot, Price(law, contract, spot, maturity));
            var value = OptionValue.Through(At(market.Spot - gap), At(market.Spot), At(market.Spot + gap));
            return value with
            {
                Theta = (Price(soonerLaw, contract, market.Spot, sooner) - value.Price) / (maturity - sooner),
                Vega = (Price(wilder, contract, market.Spot, maturity) - Price(calmer, contract, market.Spot, maturity)) / volatilityMove,

                // A higher rate raises the forward as a higher spot does, and discounts more.
                Rho = maturity * ((market.Spot * value.Delta) - value.Price),
            };
        });
    }

    // Black's deviation at the forward, where a call is worth 2 N(deviation / 2) - 1 of it.
    private static double DeviationOf(TerminalPrices law) =>
        2 * Normal.InvCDF(0, 1, (1 + law.MeanPayoff(new Contract(1, 0, OptionType.Call), 1)) / 2);

    private static double[] Powers(double[] values, double[] probabilities, double power, double mean)
    {
        var raised = Array.ConvertAll(values, value => Math.Pow(value, power));
        var scale = mean / TensorPrimitives.Dot<double>(raised, probabilities);
        return Array.ConvertAll(raised, value => scale * value);
    }

    private TerminalPrices LawAt(double maturity)
    {
        var (prices, probabilities) = Design.IndexOf(maturity) is >= 0 and var date
            ? (Design.Dates[date].Nodes, Chain.Value.Marginals[date])
            : Between(maturity);
        return new TerminalPrices(Size == 1 ? prices : Powers(prices, probabilities, Size, 1), probabilities);
    }

    private (double[] Prices, double[] Probabilities) Between(double maturity)
    {
        var next = Design.Dates.Count(date => date.Maturity < maturity);
        var (start, weights) = next == 0 ? (0, [1]) : (Design.Dates[next - 1].Maturity, Chain.Value.Marginals[next - 1]);
        var (moves, rows) = next < Design.Dates.Count ? PartOfStep(next, start, maturity) : LognormalStep(start, maturity);
        var (prices, probabilities) = (new List<double>(), new List<double>());
        foreach (var (node, price) in Design.NodesBefore(next).Index().Where(node => weights[node.Index] > LeastProbability))
        {
            var row = rows(node);
            var scale = price / TensorPrimitives.Dot<double>(moves, row);
            for (var move = 0; move < moves.Length; move++)
            {
                if (weights[node] * row[move] > LeastProbability)
                {
                    prices.Add(scale * moves[move]);
                    probabilities.Add(weights[node] * row[move]);
                }
            }
        }

        (double[] Prices, double[] Probabilities) law = ([.. prices], [.. probabilities]);
        Array.Sort(law.Prices, law.Probabilities);
        return law;
    }

    private (double[] Moves, Func<int, double[]> Rows) PartOfStep(int date, double start, double maturity)
    {
        var power = Math.Sqrt((maturity - start) / (Design.Dates[date].Maturity - start));
        return (Array.ConvertAll(Design.Dates[date].Nodes, node => Math.Pow(node, power)), node => Chain.Value.Transitions[date][node]);
    }

    private (double[] Moves, Func<int, double[]> Rows) LognormalStep(double start, double maturity)
    {
        var deviation = Math.Sqrt(Design.VarianceAt(maturity) - Design.VarianceAt(start));
        var normals = MathNet.Numerics.Generate.LinearSpaced(161, -8, 8 + deviation);
        var row = Array.ConvertAll(normals, normal => StandardNormal.Density(normal) * (normals[1] - normals[0]));
        return (Array.ConvertAll(normals, normal => Math.Exp(deviation * normal)), _ => row);
    }
}
