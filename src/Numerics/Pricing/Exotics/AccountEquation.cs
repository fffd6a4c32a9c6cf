using CalGrid.Numerics.Market;
using CalGrid.Numerics.Pricing.Equations;
using MathNet.Numerics.Integration;

namespace CalGrid.Numerics.Pricing.Exotics;

/// <summary>
/// Asian and passport options are calls on a trading account. With the account y in units of the underlying delivered at maturity,
/// Lipton's equations 24 and 38 lose their drift and become W_u = sigma^2 exposure(y, t)^2 W_yy / 2, from W = max(y, 0).
/// One solve serves every strike and account.
/// </summary>
/// <remarks>His Laplace transforms are not inverted: in doubles that fails in silence at the low variances of short-dated FX.</remarks>
internal static class AccountEquation
{
    private const int Cells = 400;
    private const int TimeSteps = 48;
    private const double Deviations = 7;

    /// <summary>The account that ends at the average less the strike holds the underlying that is still to be averaged.</summary>
    public static PriceOfSpot[] Asian(Contract[] alike, ForwardCurve market, double volatility)
    {
        var (maturity, dates) = (alike[0].Maturity, alike[0].Exotic!.Dates?.Times);
        var forward = market.Forward(maturity);
        double[] stops = [.. (dates ?? []).Prepend(0).Append(maturity).Distinct()];
        double[]? fixings = dates?.Select(date => market.Forward(date) / dates.Length).ToArray();
        double Holding(double time) =>
            (fixings?.Where((_, index) => dates![index] > time).Sum() ?? (ForwardIntegral(market, time, maturity) / maturity)) / forward;
        var whole = Holding(0);
        var call = Solve(stops, volatility, whole, time =>
        {
            var holding = Holding(time);
            return account => account - holding;
        });
        return Array.ConvertAll(alike, PriceOfSpot (contract) => spot =>
        {
            var exotic = contract.Exotic!;
            var unit = (1 - exotic.FixedShare) * forward * spot / market.Spot;
            var account = whole + (((exotic.FixedShare * exotic.SoFar) - contract.Strike) / unit);

            // From the whole holding upwards exercise is certain (equation 25). The put follows by parity.
            var value = account >= whole ? account : call(account);
            return market.Discount(maturity) * unit * (contract.Type == OptionType.Call ? value : value - account);
        });
    }

    /// <summary>The holder's best position is -sign(account), and the account earns the rate, which therefore drops out.</summary>
    public static PriceOfSpot[] Passport(Contract[] alike, ForwardCurve market, double volatility)
    {
        var maturity = alike[0].Maturity;
        double Holding(double time) => Math.Exp((market.Dividend(maturity) * maturity) - (market.Dividend(time) * time));
        var call = Solve([0, maturity], volatility, Math.Max(Holding(0), 1), time =>
        {
            var holding = Holding(time);
            return account => Math.Abs(account) + holding;
        });
        return Array.ConvertAll(alike, PriceOfSpot (contract) =>
            spot => spot / Holding(0) * call(contract.Exotic!.SoFar * Holding(0) / spot));
    }

    // The forward is smooth between the points of its curve.
    private static double ForwardIntegral(ForwardCurve market, double from, double to)
    {
        double[] ends = [from, .. market.Points.Select(point => point.Maturity).Where(time => time > from && time < to), to];
        return ends.Zip(ends.Skip(1), (start, end) => GaussLegendreRule.Integrate(market.Forward, start, end, 6)).Sum();
    }

    /// <param name="size">The largest holding.</param>
    private static Func<double, double> Solve(double[] stops, double volatility, double size, Func<double, Func<double, double>> exposureAt)
    {
        var deviation = volatility * Math.Sqrt(stops[^1]);
        var reach = size * (Math.Exp(Math.Min(deviation * (Deviations + (deviation / 2)), 30)) - 1);
        PriceOfSpot[] On(int fineness)
        {
            var grid = new SpaceGrid(SpaceGrid.Stretched(-reach, reach, 0.3 * size * Math.Min(deviation, 1), Cells, fineness));
            var (values, stepper, noises) = (grid.SmoothedPayoff(1, 0), new BackwardStepper(grid), new double[grid.Nodes.Length]);
            for (var stop = stops.Length - 1; stop > 0; stop--)
            {
                var count = Math.Max((int)Math.Ceiling(TimeSteps * (stops[stop] - stops[stop - 1]) / stops[^1]), stops.Length < 50 ? 8 : 1);
                foreach (var (time, backwards) in BackwardStepper.Steps(stops[stop], stops[stop - 1], count * fineness))
                {
                    var exposure = exposureAt(time);
                    for (var node = 0; node < noises.Length; node++)
                    {
                        noises[node] = volatility * exposure(grid.Nodes[node]);
                    }

                    stepper.Prepare(noises, 0, -backwards);
                    stepper.Step(values);
                }
            }

            return [account => Math.Abs(account) < reach ? grid.ValueAt(values, account) : Math.Max(account, 0)];
        }

        var solution = ExoticEngine.Extrapolate(On)[0];
        return account => Math.Max(solution(account), Math.Max(account, 0));
    }
}
