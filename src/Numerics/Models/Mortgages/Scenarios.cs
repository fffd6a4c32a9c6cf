using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using CalGrid.Numerics.Market;
using CalGrid.Numerics.Simd;

namespace CalGrid.Numerics.Models.Mortgages;

/// <summary>One scenario's flows at a static spread.</summary>
/// <param name="Curvature">The second difference that the price would have if the flows did not respond to the shock.</param>
/// <param name="PriceSlope">Minus the derivative of the price in the spread.</param>
/// <param name="CurvatureSlope">The same of the curvature.</param>
internal readonly record struct StaticValue(double Price, double Curvature, double PriceSlope, double CurvatureSlope);

/// <summary>
/// The scenarios of one grid on one curve, which all pools share, with a scenario in each lane. Flows follow the shocked mean path,
/// and are discounted on the shocked forward curve. It holds one pool's flows at a time, so it is not thread-safe.
/// </summary>
internal abstract class Scenarios(HullWhite rates, ShockGrid grid)
{
    public HullWhite Rates => rates;

    public ShockGrid Grid => grid;

    public static Scenarios Of(HullWhite rates, ShockGrid grid) => Lanes.RunWidest(new Factory(rates, grid));

    /// <summary>Runs the prepayment model along every scenario.</summary>
    public abstract void Load(PoolTerms pool);

    /// <param name="flows">One for each node, or one for all.</param>
    public abstract void Load(IReadOnlyList<ScenarioFlows> flows);

    /// <summary>Values the flows that were last loaded, each scenario at its own spread.</summary>
    public abstract void Value(double[] spreads, StaticValue[] values);

    private sealed class Factory(HullWhite rates, ShockGrid grid) : ILaneKernel<Scenarios>
    {
        public Scenarios Run<TLanes>()
            where TLanes : unmanaged, ILanes<TLanes> => new InLanes<TLanes>(rates, grid);
    }

    private sealed class InLanes<TLanes> : Scenarios
        where TLanes : unmanaged, ILanes<TLanes>
    {
        private readonly int _width;
        private readonly double[] _weights = new double[HullWhite.MostMonths];

        // A row of vectors for each month.
        private readonly TLanes[] _longRates;
        private readonly TLanes[] _discounts;
        private readonly TLanes[] _presentValues;
        private int _months;

        public InLanes(HullWhite rates, ShockGrid grid)
            : base(rates, grid)
        {
            _width = 1 + ((grid.Count - 1) / TLanes.Count);
            var size = HullWhite.MostMonths * _width;
            (_longRates, _discounts, _presentValues) = (new TLanes[size], new TLanes[size], new TLanes[size]);
            var shocks = new TLanes[_width];
            Enumerable.Range(0, grid.Count).Select(node => grid[node]).ToArray().CopyTo(Lanes.Numbers<TLanes>(shocks));
            foreach (var (month, meanRate) in rates.MeanZeroRates(HullWhite.LongYears, HullWhite.MostMonths).Index())
            {
                var (start, end) = (month * HullWhite.Month, (month + 1) * HullWhite.Month);
                var (loading, duration) = (rates.Loading(HullWhite.LongYears) * Math.Exp(-rates.A * start), rates.Duration(end));

                // The second difference of exp(-x b), in place of b^2, makes the method exact for flows without an option.
                _weights[month] = Math.Pow(2 * Math.Sinh(duration * grid.Step / 2) / grid.Step, 2);
                var logDiscount = TLanes.Of(rates.Curve.LogDiscount(end));
                for (var vector = 0; vector < _width; vector++)
                {
                    _longRates[(month * _width) + vector] = TLanes.MultiplyAdd(TLanes.Of(loading), shocks[vector], TLanes.Of(meanRate));
                    _discounts[(month * _width) + vector] = TLanes.Exp(logDiscount - (TLanes.Of(duration) * shocks[vector]));
                }
            }
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public override void Load(PoolTerms pool)
        {
            var (balances, logSurvivals) = (new TLanes[_width], new TLanes[_width]);
            Array.Fill(balances, TLanes.Of(1));
            _months = pool.Months;
            _longRates.AsSpan(0, _months * _width).CopyTo(_presentValues);
            for (var month = 0; month < _months; month++)
            {
                var values = _presentValues.AsSpan(month * _width, _width);
                pool.Prepay(month, values, logSurvivals);
                for (var vector = 0; vector < values.Length; vector++)
                {
                    var stay = values[vector];
                    values[vector] = balances[vector] * pool.Payment(stay) * _discounts[(month * _width) + vector];
                    balances[vector] *= stay;
                }
            }
        }

        public override void Load(IReadOnlyList<ScenarioFlows> flows)
        {
            _months = flows.Max(scenario => scenario.Flows.Count);
            var values = MemoryMarshal.Cast<TLanes, double>(_presentValues.AsSpan());
            var discounts = MemoryMarshal.Cast<TLanes, double>(_discounts.AsSpan());
            values.Clear();
            for (var node = 0; node < Grid.Count; node++)
            {
                foreach (var (month, flow) in flows[Math.Min(node, flows.Count - 1)].Flows.Index())
                {
                    var cell = (month * _width * TLanes.Count) + node;
                    values[cell] = flow * discounts[cell];
                }
            }
        }

        // Horner's rule in one month's discount at the spread, so there is no exponential in the loop.
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public override void Value(double[] spreads, StaticValue[] values)
        {
            var padded = new TLanes[_width];
            spreads.CopyTo(Lanes.Numbers<TLanes>(padded));
            Span<TLanes> sums = stackalloc TLanes[4];
            for (var vector = 0; vector < _width; vector++)
            {
                var factor = TLanes.Exp(padded[vector] * TLanes.Of(-HullWhite.Month));
                TLanes price = default, curvature = default, priceSlope = default, curvatureSlope = default;
                for (var month = _months - 1; month >= 0; month--)
                {
                    var value = _presentValues[(month * _width) + vector];
                    price = TLanes.MultiplyAdd(price, factor, value);
                    curvature = TLanes.MultiplyAdd(curvature, factor, value * TLanes.Of(_weights[month]));
                    priceSlope = TLanes.MultiplyAdd(priceSlope, factor, price);
                    curvatureSlope = TLanes.MultiplyAdd(curvatureSlope, factor, curvature);
                }

                var perYear = factor * TLanes.Of(HullWhite.Month);
                (sums[0], sums[1], sums[2], sums[3]) = (price * factor, curvature * factor, priceSlope * perYear, curvatureSlope * perYear);
                for (int lane = 0, node = vector * TLanes.Count; lane < TLanes.Count && node < values.Length; lane++, node++)
                {
                    values[node] = new StaticValue(
                        Lanes.At(ref sums[0], lane), Lanes.At(ref sums[1], lane), Lanes.At(ref sums[2], lane), Lanes.At(ref sums[3], lane));
                }
            }
        }
    }
}
