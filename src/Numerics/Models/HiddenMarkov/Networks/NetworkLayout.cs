using CalGrid.Numerics.Functions;
using CalGrid.Numerics.Sampling;
using MathNet.Numerics;

namespace CalGrid.Numerics.Models.HiddenMarkov.Networks;

/// <summary>
/// Where one network's weights lie in a point: a row for each tanh unit (bias, inputs), then a row for each output
/// (bias, direct inputs, units).
/// </summary>
/// <param name="Direct">How many of the inputs also reach the outputs without a unit between.</param>
internal sealed record NetworkShape(int Offset, int Inputs, int Units, int Direct, int Outputs)
{
    public int End => Output(Outputs);

    public int Unit(int unit) => Offset + (unit * (1 + Inputs));

    public int Output(int output) => Unit(Units) + (output * (1 + Direct + Units));

    /// <summary>The first of an output's weights on the units.</summary>
    public int FromUnits(int output) => Output(output) + 1 + Direct;
}

/// <summary>
/// The flat vector that generalised EM works on. Every real vector is a valid model: noise levels are kept as logarithms,
/// and probabilities and degrees of freedom as logits.
/// </summary>
internal sealed class NetworkLayout
{
    // Toward 2 the variance ceases to exist, and beyond 200 the law is normal for any sample.
    private const double LeastNu = 2.1;
    private const double GreatestNu = 200;

    public NetworkLayout(ExpertDesign design)
    {
        Design = design;
        var first = new NetworkShape(0, design.Regressors, design.Hidden, design.Regressors, 1);
        Experts = [.. Enumerable.Range(0, design.Experts).Select(expert => first with { Offset = expert * first.End })];
        Gate = design.Chooser == Chooser.Chain
            ? null
            : new NetworkShape(Transition(0, 0), design.Regressors + design.VarianceLags, design.GateHidden, 0, design.Experts);
        Length = Gate?.End ?? Transition(design.Experts, 0);
        Decay = new double[Length];
        IsHeld = new bool[Length];
        foreach (var network in Networks)
        {
            Decay.AsSpan(network.Offset..network.Output(0)).Fill(design.WeightDecay);
            for (var output = 0; output < network.Outputs; output++)
            {
                Decay.AsSpan(network.FromUnits(output), network.Units).Fill(design.WeightDecay);
            }
        }

        foreach (var (expert, network) in Experts.Index())
        {
            foreach (var (regressor, isSeen) in design.SeenBy(expert).Index())
            {
                // The row after the last unit's is the output's.
                for (var row = 0; row <= network.Units; row++)
                {
                    IsHeld[network.Unit(row) + 1 + regressor] = !isSeen;
                }
            }
        }
    }

    public ExpertDesign Design { get; }

    public NetworkShape[] Experts { get; }

    /// <summary>Null under a chain. The gate of a plain mixture is its biases alone.</summary>
    public NetworkShape? Gate { get; }

    public int Length { get; }

    /// <summary>The weight decay of each entry.</summary>
    public double[] Decay { get; }

    /// <summary>Whether an entry stays zero, because its expert does not see that regressor.</summary>
    public bool[] IsHeld { get; }

    public bool IsStudent => Design.Noise == NoiseKind.T;

    public IEnumerable<NetworkShape> Networks => Gate is null ? Experts : [.. Experts, Gate];

    public int Noise(int expert) => Experts[^1].End + expert;

    public int Nu(int expert) => Noise(Experts.Length) + expert;

    public int Transition(int from, int to) => Nu(IsStudent ? Experts.Length : 0) + (from * Experts.Length) + to;

    public double NoiseAt(ReadOnlySpan<double> point, int expert) => ExpertLayout.NoiseFloor + Math.Exp(point[Noise(expert)]);

    /// <summary>An expert's degrees of freedom, and their derivative by its entry.</summary>
    public (double Value, double Slope) NuAt(ReadOnlySpan<double> point, int expert)
    {
        var share = SpecialFunctions.Logistic(point[Nu(expert)]);
        return (double.Lerp(LeastNu, GreatestNu, share), (GreatestNu - LeastNu) * share * (1 - share));
    }

    /// <summary>Writes the probabilities of the regime that follows one.</summary>
    public void TransitionsAt(ReadOnlySpan<double> point, int from, Span<double> row)
    {
        point.Slice(Transition(from, 0), Experts.Length).CopyTo(row);
        LogSumExp.Softmax(row, ExpertLayout.ProbabilityFloor);
    }

    /// <summary>The start of plain experts, with tanh units in their curved range and tails like those of daily returns.</summary>
    public double[] Draw(RandomStream random)
    {
        var plainLayout = new ExpertLayout(Experts.Length, Design.Regressors);
        var plain = StartingPoints.Draw(plainLayout, random);
        var point = new double[Length];
        foreach (var network in Networks)
        {
            var outputSpread = network == Gate ? 0.5 : 0.1;
            for (var entry = network.Offset; entry < network.End; entry++)
            {
                point[entry] = random.NextNormal() * (entry < network.Output(0) ? 1 / Math.Sqrt(1 + network.Inputs) : outputSpread);
            }
        }

        foreach (var (expert, network) in Experts.Index())
        {
            Array.Copy(plain, plainLayout.Coefficient(expert, 0), point, network.Output(0), plainLayout.Regressors);
            point[Noise(expert)] = Math.Log(plain[plainLayout.Noise(expert)]);
            if (IsStudent)
            {
                // From 6 to 17 degrees of freedom.
                point[Nu(expert)] = random.NextUniform(-4, -2.5);
            }

            for (var to = 0; Gate is null && to < Experts.Length; to++)
            {
                point[Transition(expert, to)] = Math.Log(plain[plainLayout.Transition(expert, to)]);
            }
        }

        return [.. point.Select((value, entry) => IsHeld[entry] ? 0 : value)];
    }
}
