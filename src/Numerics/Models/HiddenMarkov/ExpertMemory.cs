using CalGrid.Numerics.Market;
using CalGrid.Numerics.Modeling;

namespace CalGrid.Numerics.Models.HiddenMarkov;

/// <summary>What the experts and the gate see before a step. Training and forecasting both build it here, from the past alone.</summary>
internal sealed class ExpertMemory(double[] recentReturns, string[] inputNames, double[] inputs, double[] recentVariances)
{
    // lambda of eq. 18.
    private const double Smoothing = 0.95;

    private readonly int _lags = recentReturns.Length;

    /// <summary>The last returns, the inputs, and the last smoothed squared returns. Each kind is newest first.</summary>
    public double[] Features { get; } = [.. recentReturns, .. inputs, .. recentVariances];

    public Span<double> Returns => Features.AsSpan(0, _lags);

    public Span<double> Inputs => Features.AsSpan(_lags, inputNames.Length);

    public Span<double> Variances => Features.AsSpan(_lags + inputNames.Length);

    /// <summary>The memory before a step of a sample. The smoothed squares begin at the mean square of the training returns.</summary>
    public static ExpertMemory Before(int step, ReturnSample sample, int lags, string[] inputs, int varianceLags)
    {
        var variances = Enumerable.Repeat(sample.Training.Average(value => value * value), varianceLags);
        var memory = new ExpertMemory(new double[lags], inputs, new double[inputs.Length], [.. variances]);
        Array.ForEach(sample.Training[..step], memory.Remember);
        memory.ReadInputs(new InputRow(sample, step - 1));
        return memory;
    }

    public void Remember(double value)
    {
        Push(Returns, value);
        if (!Variances.IsEmpty)
        {
            Push(Variances, (Smoothing * Variances[0]) + ((1 - Smoothing) * value * value));
        }
    }

    public void ReadInputs(InputRow row)
    {
        for (var input = 0; input < inputNames.Length; input++)
        {
            Inputs[input] = row[inputNames[input]];
        }
    }

    private static void Push(Span<double> recent, double value)
    {
        if (!recent.IsEmpty)
        {
            recent[..^1].CopyTo(recent[1..]);
            recent[0] = value;
        }
    }
}
