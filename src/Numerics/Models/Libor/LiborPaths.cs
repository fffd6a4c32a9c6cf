using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using CalGrid.Numerics.Computing;
using CalGrid.Numerics.Sampling;
using CalGrid.Numerics.Simd;

namespace CalGrid.Numerics.Models.Libor;

/// <summary>What is simulated: a deal's forward rates, under some loadings and one numeraire.</summary>
/// <param name="IsAntithetic">Whether the second half of each tile mirrors the first.</param>
internal sealed record LiborMarket(DealGrid Grid, Loadings Loadings, LiborMeasure Measure, bool IsAntithetic, long Seed)
{
    /// <summary>The rights that lie in the future, by date.</summary>
    public ExerciseRight[] Rights => [.. Grid.Rights.Where(right => right.Date > 0)];
}

/// <summary>One right on each path of a tile. Values are deflated, so that their mean is today's price.</summary>
/// <param name="Values">The swap's value to the holder, which may be negative.</param>
/// <param name="Annuities">The value of a unit rate on its dates.</param>
/// <param name="SwapLevels">The logarithm of its rate over the strike.</param>
/// <param name="LiborLevels">The same of its first forward rate.</param>
/// <param name="Bonds">The price, not deflated, of the bond that ends with the swap; under the terminal measure, of the numeraire.</param>
/// <param name="Weights">The bank account's discount factor; 1 under the terminal measure.</param>
internal sealed record RightOnPaths(
    double[] Values, double[] Annuities, double[] SwapLevels, double[] LiborLevels, double[] Bonds, double[] Weights)
{
    public RightOnPaths(int paths)
        : this(new double[paths], new double[paths], new double[paths], new double[paths], new double[paths], new double[paths])
    {
    }
}

/// <summary>
/// Steps the logarithms of the forward rates from reset to reset, for a tile of paths at once. With g = d L / (1 + d L), a rate's drift is
/// its loadings times a running sum of loadings * g: over the rates up to it (spot measure), or less that over the later ones (terminal).
/// The drift is the mean of its values at both ends of the step, and the running sums make a step linear in the rates.
/// </summary>
internal abstract class LiborPaths() : TileWalker(PathsPerTile)
{
    public const int PathsPerTile = 128;

    // The first of the paths on which a rule is learnt, far from those that are priced.
    private const long TrainingPath = (long)PathsPerTile << 32;

    public static LiborPaths Of(LiborMarket market) => Lanes.RunWidest(new Factory(market));

    /// <summary>Simulates some tiles whole, for a rule to be learnt on.</summary>
    public static RightOnPaths[] Train(LiborMarket market, int tiles, CancellationToken cancellation)
    {
        var (paths, rights) = (Of(market), Array.ConvertAll(market.Rights, _ => new RightOnPaths(tiles * PathsPerTile)));
        foreach (var tile in paths.Tiles(market.Seed, new Block(0, tiles * PathsPerTile), cancellation, TrainingPath))
        {
            paths.Walk(rights, tile.First);
        }

        return rights;
    }

    /// <summary>Walks the tile to its end, and writes its paths for each right, from a place in their arrays.</summary>
    public abstract void Walk(RightOnPaths[] rights, int offset = 0);

    private sealed class Factory(LiborMarket market) : ILaneKernel<LiborPaths>
    {
        public LiborPaths Run<TLanes>()
            where TLanes : unmanaged, ILanes<TLanes> => new InLanes<TLanes>(market);
    }

    private sealed class InLanes<TLanes> : LiborPaths
        where TLanes : unmanaged, ILanes<TLanes>
    {
        // Under the spot measure a high rate feeds its own drift. Beyond this interest nothing later has any value.
        private const double LargestInterest = 1e6;
        private const double Tiny = 1e-150;

        private static readonly int Width = PathsPerTile / TLanes.Count;

        private readonly LiborMarket _market;
        private readonly DealGrid _grid;
        private readonly ExerciseRight[] _rights;
        private readonly bool _isSpot;
        private readonly double _terminalBond;
        private readonly LaneRandom<TLanes> _random;

        // For each step and rate, the second loading times the root of the step.
        private readonly double[][] _second;

        // For each rate, a row of d L and one of g.
        private readonly TLanes[] _interests;
        private readonly TLanes[] _shares;

        // A row for each factor.
        private readonly TLanes[] _normals = new TLanes[2 * Width];
        private readonly TLanes[] _sums = new TLanes[2 * Width];
        private readonly TLanes[] _bankDiscounts = new TLanes[Width];

        public InLanes(LiborMarket market)
        {
            var (grid, times) = (market.Grid, market.Grid.Times);
            (_market, _grid, _rights, _isSpot) = (market, grid, market.Rights, market.Measure == LiborMeasure.Spot);
            (_terminalBond, _random) = (grid.Discounts()[^1], new LaneRandom<TLanes>(market.IsAntithetic ? Width / 2 : Width));
            (_interests, _shares) = (new TLanes[grid.Forwards.Length * Width], new TLanes[grid.Forwards.Length * Width]);
            double Second(int step, double fixing) => fixing <= times[step]
                ? 0
                : market.Loadings.SecondOver(fixing - times[step], fixing - times[step + 1]) * Math.Sqrt(grid.Accrual(step));
            _second = [.. Enumerable.Range(0, _rights[^1].Date).Select(step => Array.ConvertAll(times, fixing => Second(step, fixing)))];
        }

        public override void Restart(long seed, long firstPath)
        {
            _random.Restart(seed, firstPath);
            Array.Fill(_bankDiscounts, TLanes.Of(1));
            foreach (var (rate, forward) in _grid.Forwards.Index())
            {
                var interest = forward * _grid.Accrual(rate);
                Row(_interests, rate).Fill(TLanes.Of(interest));
                Row(_shares, rate).Fill(TLanes.Of(interest / (1 + interest)));
            }
        }

        public override void Walk(RightOnPaths[] rights, int offset = 0)
        {
            var date = 0;
            foreach (var (index, right) in _rights.Index())
            {
                for (; date < right.Date; date++)
                {
                    Step(date);
                }

                Observe(right, rights[index], offset);
            }
        }

        private static Span<TLanes> Row(TLanes[] table, int row) => table.AsSpan(row * Width, Width);

        private static Span<TLanes> Target(double[] column, int offset) =>
            MemoryMarshal.Cast<double, TLanes>(column.AsSpan(offset, PathsPerTile));

        private void Draw(Span<TLanes> normals)
        {
            var drawn = _market.IsAntithetic ? Width / 2 : Width;
            _random.FillNormal(normals[..drawn]);
            for (var vector = drawn; vector < Width; vector++)
            {
                normals[vector] = -normals[vector - drawn];
            }
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        private void Step(int date)
        {
            Draw(Row(_normals, 0));
            if (_market.Loadings.HasSecondFactor)
            {
                Draw(Row(_normals, 1));
            }

            for (var vector = 0; vector < Width; vector++)
            {
                _bankDiscounts[vector] =
                    TLanes.Max(_bankDiscounts[vector] * (TLanes.Of(1) - _shares[(date * Width) + vector]), TLanes.Of(Tiny));
            }

            Array.Clear(_sums);
            var (first, last) = (_market.Loadings.C1 * Math.Sqrt(_grid.Accrual(date)), _grid.Forwards.Length - 1);
            for (var done = 0; done < last - date; done++)
            {
                var rate = _isSpot ? date + 1 + done : last - done;
                Move(Row(_interests, rate), Row(_shares, rate), first, _second[date][rate]);
            }
        }

        // The rates in the sums have moved already. Only the spot measure has a rate's own g in its drift, and that is predicted.
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        private void Move(Span<TLanes> interests, Span<TLanes> shares, double firstLoading, double secondLoading)
        {
            var (one, first, second) = (TLanes.Of(1), TLanes.Of(firstLoading), TLanes.Of(secondLoading));
            var variance = (firstLoading * firstLoading) + (secondLoading * secondLoading);
            var (ito, ownWeight, sumWeight) =
                (TLanes.Of(-variance / 2), TLanes.Of(_isSpot ? variance : 0), TLanes.Of(_isSpot ? 0.5 : -0.5));
            Span<TLanes> firstNormals = Row(_normals, 0), secondNormals = Row(_normals, 1);
            Span<TLanes> firstSums = Row(_sums, 0), secondSums = Row(_sums, 1);
            for (var vector = 0; vector < interests.Length; vector++)
            {
                var before = shares[vector];
                var move = TLanes.MultiplyAdd(
                    first,
                    firstNormals[vector] + firstSums[vector],
                    TLanes.MultiplyAdd(second, secondNormals[vector] + secondSums[vector], ito));
                var predicted = TLanes.MultiplyAdd(before * (one - before), (move - ito) * TLanes.Of(0.5), before);
                move = LaneMath.Clamp(TLanes.MultiplyAdd(ownWeight, predicted, move), -100, 100);
                var interest = LaneMath.Clamp(interests[vector] * LaneMath.ExpInRange(move), Tiny, LargestInterest);
                var after = interest / (one + interest);
                var mean = (before + after) * sumWeight;
                (interests[vector], shares[vector]) = (interest, after);
                firstSums[vector] = TLanes.MultiplyAdd(first, mean, firstSums[vector]);
                secondSums[vector] = TLanes.MultiplyAdd(second, mean, secondSums[vector]);
            }
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        private void Observe(ExerciseRight right, RightOnPaths target, int offset)
        {
            Span<TLanes> values = Target(target.Values, offset), annuities = Target(target.Annuities, offset);
            var bonds = Target(target.Bonds, offset);
            values.Clear();
            annuities.Clear();
            bonds.Fill(TLanes.Of(1));
            for (var rate = right.Date; rate < (_isSpot ? right.End : _grid.Forwards.Length); rate++)
            {
                var isPaid = rate >= right.Start && rate < right.End;
                var (paid, accrual) = (TLanes.Of(isPaid ? 1 : 0), TLanes.Of(isPaid ? _grid.Accrual(rate) : 0));
                var shares = Row(_shares, rate);
                for (var vector = 0; vector < shares.Length; vector++)
                {
                    var floating = bonds[vector] * shares[vector];
                    bonds[vector] = TLanes.Max(bonds[vector] - floating, TLanes.Of(Tiny));
                    values[vector] = TLanes.MultiplyAdd(paid, floating, values[vector]);
                    annuities[vector] = TLanes.MultiplyAdd(accrual, bonds[vector], annuities[vector]);
                }
            }

            Span<TLanes> swapLevels = Target(target.SwapLevels, offset), liborLevels = Target(target.LiborLevels, offset);
            var weights = Target(target.Weights, offset);
            var (strike, strikeInterest) = (TLanes.Of(_grid.Strike), TLanes.Of(_grid.Strike * _grid.Accrual(right.Start)));
            for (var vector = 0; vector < Width; vector++)
            {
                var deflator = _isSpot ? _bankDiscounts[vector] : TLanes.Of(_terminalBond) / bonds[vector];
                var fixedLeg = strike * annuities[vector];
                swapLevels[vector] = LaneMath.LogOfPositive(TLanes.Max(values[vector] / fixedLeg, TLanes.Of(Tiny)));
                liborLevels[vector] = LaneMath.LogOfPositive(_interests[(right.Start * Width) + vector] / strikeInterest);
                values[vector] = TLanes.Of(_grid.Sign) * deflator * (values[vector] - fixedLeg);
                annuities[vector] *= deflator;
                weights[vector] = _isSpot ? deflator : TLanes.Of(1);
            }
        }
    }
}
