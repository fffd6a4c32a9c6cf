using CalGrid.Numerics.Functions;
using CalGrid.Numerics.Pricing;
using CalGrid.Numerics.Pricing.Lattices;
using CalGrid.Numerics.Pricing.Slices;

namespace CalGrid.Numerics.Models.Subordinated;

/// <summary>
/// The calendar-time tree: in each step a trade may arrive, and move the log price by sigma1 up or down. With theta = 0 it is TRI;
/// otherwise ETRI, in which trades arrive at level k with the intensity J(k) = intensity * exp(theta * sign(k) * sqrt(|k| dt)).
/// </summary>
internal sealed record TrinomialPricer(double Sigma1, double Intensity, double Theta, int Steps) : SlicePricer
{
    public override double Volatility => Sigma1 * Math.Sqrt(Intensity);

    public override string? Warning(Slice slice) => IsRiskless(slice) || LeastArrival(slice) <= Intensity * slice.Maturity / Steps
        ? null
        : "Trades of this size and intensity cannot carry the drift of the forward, so "
            + (LeastArrival(slice) >= 1 ? "the price is the limit without volatility." : "more are made to arrive.")
            + " Check the rates, or raise sigma1.";

    /// <summary>The state prices, undiscounted. Without a tree, the one node is the forward.</summary>
    public TerminalPrices Terminal(Slice slice, CancellationToken cancellation) => IsRiskless(slice) || LeastArrival(slice) >= 1
        ? new TerminalPrices([slice.Market.Forward(slice.Maturity)], [1])
        : Build(slice).Terminal(cancellation);

    protected override SlicePricer Scaled(double factor) => this with { Sigma1 = Sigma1 * factor };

    protected override string? Check(Slice slice) => Arrivals.CheckSteps(Intensity, slice.Maturity, Steps);

    protected override SliceCost CostOfPass(Slice slice)
    {
        var pass = Lattice.SecondsOfPass(Steps, Intensity * slice.Maturity);
        return new(pass, slice.IsAmerican ? pass : 5e-8);
    }

    protected override OptionValue[] Pass(Slice slice, CancellationToken cancellation)
    {
        // As the least arrival probability reaches 1, the tree becomes the path of the forward.
        if (LeastArrival(slice) >= 1)
        {
            return WithoutVolatility(slice);
        }

        var lattice = Build(slice);
        return slice.IsAmerican
            ? lattice.Induct(slice.Contracts, cancellation)
            : lattice.European(slice.Contracts, slice.WithGreeks, cancellation);
    }

    private double Growth(Slice slice) => Elementary.ExpM1(slice.Market.Carry * slice.Maturity / Steps);

    // With fewer trades than this, the price could not keep up with its forward even if all of them went one way.
    private double LeastArrival(Slice slice) => Growth(slice) / Elementary.ExpM1(slice.Market.Carry < 0 ? -Sigma1 : Sigma1);

    // up * (u - 1) - down * (1 - d) = exp(b dt) - 1 at every level. Clamping the arrival probability m, not the
    // probability p of a rise, keeps that martingale condition. The paper's r1(k) should be divided by m(k), not by J(k).
    private Lattice Build(Slice slice)
    {
        var stepLength = slice.Maturity / Steps;
        var (growth, leastArrival) = (Growth(slice), LeastArrival(slice));
        var (rise, fall) = (Elementary.ExpM1(Sigma1), -Elementary.ExpM1(-Sigma1));
        return new Lattice(Steps, slice.Maturity, slice.Market.Rate, level =>
        {
            var leverage = Theta == 0 ? 1 : Math.Exp(Theta * Math.Sign(level) * Math.Sqrt(Math.Abs(level) * stepLength));
            var arrival = Math.Clamp(Intensity * leverage * stepLength, leastArrival, 1);
            var up = Math.Clamp(((arrival * fall) + growth) / (rise + fall), 0, arrival);
            return new Level(slice.Market.Spot * Math.Exp(Sigma1 * level), up, arrival - up);
        });
    }
}
