using System.Numerics.Tensors;
using CalGrid.Numerics.Computing;
using CalGrid.Numerics.Serialization;
using MathNet.Numerics.LinearAlgebra;

namespace CalGrid.Numerics.Analytics.Risk;

/// <summary>A profit over the horizon, as a parabola in the log move of one underlying.</summary>
internal readonly record struct Parabola(int Factor, double Constant, double Delta, double Gamma)
{
    public double At(double move) => Mean(move, move * move);

    public double Mean(double move, double square) => Constant + (Delta * move) + (Gamma * square / 2);

    public Parabola Times(double quantity) => new(Factor, quantity * Constant, quantity * Delta, quantity * Gamma);
}

/// <summary>Positions with their pricers, and the scenarios that they are revalued in.</summary>
/// <param name="Quantities">By position.</param>
internal sealed record Book(IReadOnlyList<PositionGroup> Groups, double[] Quantities, RiskFactors Factors, long Seed)
{
    private const double SecondsPerShard = 0.2;
    private const int MostShards = 1024;

    /// <summary>A generous bound on the rounding error of a profit, which is a sum of positions that may cancel.</summary>
    public double Rounding =>
        1e-12 * Groups.Sum(group => group.Positions.Zip(group.Prices, (position, price) => Math.Abs(Quantities[position] * price)).Sum());

    /// <summary>About what drawing one scenario takes.</summary>
    public static double SecondsToDraw(int factors) => factors * (4e-8 + (2e-10 * factors));

    /// <summary>
    /// The parabola of one unit of each position, through its aged prices at no move and some deviations to each side.
    /// Wide bumps see the risk of an option that is about to expire, which local Greeks get wildly wrong.
    /// </summary>
    public Computation<Parabola[]> PlanGreeks(double bump)
    {
        var shards = Groups.Chunk(ShardSize(3 * Groups.Average(group => group.Seconds), Groups.Count));
        return Computation
            .Map(shards, (groups, cancellation) => groups.SelectMany(group => Greeks(group, bump, cancellation)).ToArray())
            .Select<Parabola[]>(parts => [.. parts.SelectMany(part => part)
                .Zip(Groups.SelectMany(group => group.Positions)).OrderBy(pair => pair.Second).Select(pair => pair.First)]);
    }

    /// <summary>The parabola of all the positions on each factor.</summary>
    public Parabola[] Net(Parabola[] units)
    {
        Parabola[] net = [.. Enumerable.Range(0, Factors.Count).Select(factor => new Parabola(factor, 0, 0, 0))];
        foreach (var (factor, constant, delta, gamma) in units.Zip(Quantities, (unit, quantity) => unit.Times(quantity)))
        {
            net[factor] = new(factor, net[factor].Constant + constant, net[factor].Delta + delta, net[factor].Gamma + gamma);
        }

        return net;
    }

    /// <summary>Every position has one underlying, so gamma is diagonal.</summary>
    public DeltaGamma LawOf(Parabola[] net) => new(
        net.Sum(parabola => parabola.Constant),
        Vector<double>.Build.Dense(net.Length, factor => net[factor].Delta),
        Matrix<double>.Build.DenseOfDiagonalArray(Array.ConvertAll(net, parabola => parabola.Gamma)),
        Factors);

    /// <summary>The delta-gamma profit of each scenario, and the scenarios in which an underlying of options moves furthest.</summary>
    public Computation<(double[] Profits, int[] Extremes)> PlanApproximations(Parabola[] net, int scenarios) => Computation
        .Map(Block.Split(scenarios, ShardSize(SecondsToDraw(Factors.Count), scenarios)), (block, cancellation) =>
            ScenarioSurvey.Of(this, net, block, cancellation))
        .Select(blocks => (
            PackedNumbers.Join([.. blocks.Select(block => block.Profits)]),
            ScenarioSurvey.Extremes(blocks, Groups.Where(group => group.Seconds > 0).Select(group => group.Factor).Distinct())));

    /// <summary>The profit of each of some scenarios, with every position repriced.</summary>
    public Computation<double[]> PlanProfits(IReadOnlyList<int> scenarios) => Computation
        .Map(Shards(scenarios), (block, cancellation) =>
        {
            var (profits, changes) = (new double[block.Length], new double[Quantities.Length]);
            foreach (var (index, scenario) in block.Index())
            {
                Reprice(scenario, changes, cancellation);
                profits[index] = TensorPrimitives.Dot<double>(changes, Quantities);
            }

            return new PackedNumbers([.. profits]);
        })
        .Select(PackedNumbers.Join);

    /// <summary>The weighted sum, over some scenarios, of the change in each position's unit price.</summary>
    public Computation<double[]> PlanMeanChanges(IReadOnlyList<(int Scenario, double Weight)> scenarios) => Computation
        .Map(Shards(scenarios), (block, cancellation) =>
        {
            var (sums, changes) = (new double[Quantities.Length], new double[Quantities.Length]);
            foreach (var (scenario, weight) in block)
            {
                Reprice(scenario, changes, cancellation);
                TensorPrimitives.MultiplyAdd(changes, weight, sums, sums);
            }

            return new PackedNumbers([.. sums]);
        })
        .Select<double[]>(blocks => [.. Quantities.Select((_, position) => blocks.Sum(block => block.Values[position]))]);

    private static int ShardSize(double secondsEach, int count) =>
        (int)Math.Ceiling(Math.Clamp(SecondsPerShard / Math.Max(secondsEach, 1e-9), count / (double)MostShards, count));

    private IEnumerable<TItem[]> Shards<TItem>(IReadOnlyList<TItem> scenarios) => scenarios.Count == 0
        ? []
        : scenarios.Chunk(ShardSize(SecondsToDraw(Factors.Count) + Groups.Sum(group => group.Seconds), scenarios.Count));

    private void Reprice(int scenario, double[] changes, CancellationToken cancellation)
    {
        const int MostOnStack = 256;
        cancellation.ThrowIfCancellationRequested();
        var moves = Factors.Draw(Seed, scenario);
        Span<double> scratch = stackalloc double[MostOnStack];
        foreach (var group in Groups)
        {
            var prices = group.Positions.Length <= MostOnStack ? scratch[..group.Positions.Length] : new double[group.Positions.Length];
            group.Reprice(Math.Exp(moves[group.Factor]), prices, cancellation);
            for (var index = 0; index < prices.Length; index++)
            {
                changes[group.Positions[index]] = prices[index] - group.Prices[index];
            }
        }
    }

    private IEnumerable<Parabola> Greeks(PositionGroup group, double bump, CancellationToken cancellation)
    {
        double[] At(double move)
        {
            var prices = new double[group.Positions.Length];
            group.Reprice(Math.Exp(move), prices, cancellation);
            return prices;
        }

        // A factor that never moves needs some step all the same.
        var step = Math.Max(bump * Factors.Deviation(group.Factor), 1e-6);
        var (down, middle, up) = (At(-step), At(0), At(step));
        return group.Prices.Select((today, index) => new Parabola(
            group.Factor,
            middle[index] - today,
            (up[index] - down[index]) / (2 * step),
            (up[index] + down[index] - (2 * middle[index])) / (step * step)));
    }
}
