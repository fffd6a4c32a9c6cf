using CalGrid.Numerics.Modeling;
using CalGrid.Numerics.Sampling;
using CalGrid.Numerics.Serialization;
using MathNet.Numerics.RootFinding;

namespace CalGrid.Numerics.Models.Garch;

/// <summary>The ways to make E[exp(y)] = 1 for each step's excess return y.</summary>
internal enum MeasureKind
{
    /// <summary>Weights the step's law by exp(theta y).</summary>
    Esscher,

    /// <summary>Weights it by exp(eta (exp(y) - 1)), which is the least relative entropy for one step.</summary>
    Entropy,

    /// <summary>Keeps the law, and shifts it (Elliott and Madan).</summary>
    MeanCorrecting,
}

/// <summary>The law of one step's return, given h, under a martingale measure or, with none, under the historical one.</summary>
internal sealed record StepMeasure(MeasureKind? Kind, MeanEquation Mean, ShockLaw Shocks)
{
    // A drift of more deviations than this puts the weighted law where the quadrature is coarse.
    private const double LargestEntropyTilt = 6;
    private const double RoundingOfDrift = 1e-14;
    private const int MostProposals = 100_000;

    /// <summary>Whether there is no Esscher draw to thin, so that every return comes from <see cref="Redraw"/>.</summary>
    public bool DrawsSingly => Kind == MeasureKind.Entropy && Shocks is StudentShocks;

    /// <exception cref="InputException">The measure cannot be used with this law, whatever the parameters.</exception>
    public static void CheckLaw(MeasureKind kind, ShockKind shocks)
    {
        if (shocks == ShockKind.T && kind != MeasureKind.Entropy)
        {
            throw new InputException(
                $"The {Json.NameOf(kind)} measure does not exist for shocks=t: its tails are so heavy that the expected price is infinite. "
                + "Price with --set measure=entropy, or calibrate with shocks=nig or shocks=jumps.");
        }
    }

    /// <summary>The chance that the entropy measure keeps an Esscher draw y; at most 1, since eta &lt;= 0.</summary>
    public static double Acceptance(double tilt, double y) => Math.Exp(tilt * (Math.Exp(y) - 1 - y));

    /// <summary>The measure over a fraction of a step, for use with that fraction of h.</summary>
    public StepMeasure Over(double fraction) =>
        new(Kind, Mean with { Constant = Mean.Constant * fraction, Premium = Mean.Premium * Math.Sqrt(fraction) }, Shocks.Over(fraction));

    /// <summary>theta or eta; 0 for a measure without weights, and NaN where the measure does not exist.</summary>
    public double Tilt(double variance) => Kind switch
    {
        MeasureKind.Esscher => Shocks.EsscherTilt(Mean.At(variance), variance),
        MeasureKind.Entropy => EntropyTilt(variance),
        _ => 0,
    };

    /// <summary>Draws one return: the scalar twin of <see cref="GarchWalker{TLanes}"/>, from the same numbers.</summary>
    public double Draw(PathRandom random, double variance, double tilt)
    {
        if (DrawsSingly)
        {
            return Redraw(random.Uniform(), variance, tilt);
        }

        var drift = Kind == MeasureKind.MeanCorrecting ? -Shocks.Cumulant(1, variance) : Mean.At(variance);
        var y = drift + Shocks.Draw(random, variance, tilt);
        return Kind == MeasureKind.Entropy && random.Uniform() is var uniform && uniform > Acceptance(tilt, y)
            ? Redraw(uniform, variance, tilt)
            : y;
    }

    /// <summary>
    /// Draws again after a rejection, from a side stream that the rejecting number seeds, so the path's own stays in step.
    /// </summary>
    public double Redraw(double rejecting, double variance, double tilt)
    {
        var random = new PathRandom(BitConverter.DoubleToInt64Bits(rejecting), 0);
        for (var proposal = 0; proposal < MostProposals; proposal++)
        {
            if (Propose(random, variance, tilt) is { } y)
            {
                return y;
            }
        }

        throw Refusal(variance);
    }

    /// <summary>Says why the measure fails at a variance.</summary>
    public InputException Refusal(double variance)
    {
        var place = $"at a volatility of {Math.Sqrt(variance):G3} a step";
        var premium = Premium(variance);
        return new InputException(Kind switch
        {
            _ when !double.IsFinite(premium) =>
                $"The {Json.NameOf(Kind!.Value)} measure fails {place}: the shocks' right tail makes the expected price infinite there. "
                + "The NIG shape is too small; calibrate with shocks=jumps or shocks=normal.",
            MeasureKind.Entropy when DrawsSingly && premium <= RoundingOfDrift =>
                $"The entropy measure cannot be simulated for shocks=t without a positive risk premium ({premium:G3} a step {place}): "
                + "it would rest on rises too rare to draw. Calibrate with shocks=nig or shocks=jumps.",
            MeasureKind.Entropy when premium < 0 =>
                $"The entropy measure does not exist: the risk premium is negative ({premium:G3} a step {place}), "
                + "so the weights would have no finite mean. Use measure=esscher or measure=mean-correcting.",
            MeasureKind.Entropy =>
                $"The entropy measure cannot be sampled {place}: the premium of {premium:G3} a step is too large for it. "
                + (DrawsSingly ? "Calibrate with mean=premium." : "Use measure=mean-correcting."),
            _ =>
                $"The Esscher measure does not exist {place}: no tilt offsets a premium of {premium:G3} a step. "
                + "Use measure=mean-correcting.",
        });
    }

    /// <summary>ln E[exp(y)]. For t shocks, where the far tail makes it infinite, it is what the body of the law gives.</summary>
    private double Premium(double variance) => Mean.At(variance) + (DrawsSingly ? variance / 2 : Shocks.Cumulant(1, variance));

    private double? Propose(PathRandom random, double variance, double tilt)
    {
        if (Shocks is StudentShocks student)
        {
            return student.EntropySampler.Propose(random, Mean.At(variance), Math.Sqrt(variance), tilt);
        }

        var y = Mean.At(variance) + Shocks.Draw(random, variance, tilt);
        return random.Uniform() <= Acceptance(tilt, y) ? y : null;
    }

    /// <summary>Solves E[G exp(eta G)] = 0 for G = exp(y) - 1, by quadrature.</summary>
    private double EntropyTilt(double variance)
    {
        var mean = Mean.At(variance);
        var premium = Premium(variance);
        if (!(premium > RoundingOfDrift))
        {
            return premium >= -RoundingOfDrift && !DrawsSingly ? 0 : double.NaN;
        }

        var nodes = Shocks.Quadrature(variance, double.NegativeInfinity, double.PositiveInfinity)
            .Where(node => node.Probability > 0)
            .Select(node => (Gain: Math.Exp(Math.Min(mean + node.Shock, 50)) - 1, LogProbability: Math.Log(node.Probability)))
            .ToArray();
        var deviation = Math.Sqrt(Shocks.TotalVariance(variance));
        double MeanGain(double scaledTilt) =>
            nodes.Sum(node => node.Gain / deviation * Math.Exp(Math.Min(node.LogProbability + (scaledTilt / deviation * node.Gain), 50)));

        // A premium too small for the quadrature to see needs no tilt.
        if (MeanGain(0) <= 0)
        {
            return DrawsSingly ? double.NaN : 0;
        }

        // For a normal law the root is near -premium / deviation.
        var guess = Math.Min(LargestEntropyTilt, 4 * premium / deviation);
        var isFound = Brent.TryFindRoot(MeanGain, MeanGain(-guess) < 0 ? -guess : -LargestEntropyTilt, 0, 1e-12, 200, out var root);
        var tilt = root / deviation;
        var canBeDrawn = DrawsSingly ? tilt > StudentEntropySampler.LeastTilt : double.IsFinite(Shocks.Cumulant(tilt, variance));
        return isFound && canBeDrawn ? tilt : double.NaN;
    }
}
