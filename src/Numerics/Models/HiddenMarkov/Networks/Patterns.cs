using CalGrid.Numerics.Modeling;
using MathNet.Numerics.Statistics;

namespace CalGrid.Numerics.Models.HiddenMarkov.Networks;

/// <summary>The training returns with what was known before each, standardised, so that weights and their decay have no unit.</summary>
internal sealed class Patterns
{
    private readonly (double Mean, double Deviation)[] _moments;

    public Patterns(SearchTask task)
    {
        var (design, sample, warmUp, _, _) = task;
        Targets = ScaledSample.Of(sample.Training[warmUp..]);
        var memory = ExpertMemory.Before(warmUp, sample, design.Lags, design.Inputs, design.VarianceLags);
        var columns = Array.ConvertAll(memory.Features, _ => new double[Steps]);
        for (var step = warmUp; step < sample.Training.Length; step++)
        {
            for (var feature = 0; feature < columns.Length; feature++)
            {
                columns[feature][step - warmUp] = memory.Features[feature];
            }

            memory.Remember(sample[step]);
            memory.ReadInputs(new InputRow(sample, step));
        }

        _moments = Array.ConvertAll(columns, column => (column.Mean(), column.PopulationStandardDeviation() is > 0 and var sd ? sd : 1));
        Features = [.. columns.Zip(_moments, (column, of) => Array.ConvertAll(column, value => (value - of.Mean) / of.Deviation))];
    }

    public ScaledSample Targets { get; }

    /// <summary>A column for each of <see cref="ExpertMemory.Features"/>.</summary>
    public double[][] Features { get; }

    public int Steps => Targets.Values.Length;

    /// <summary>
    /// For each block of steps, its targets and then each of its features, so that a pass reads memory in order.
    /// A short last block repeats the last step.
    /// </summary>
    public double[][] InBlocks(int size)
    {
        double[][] columns = [Targets.Values, .. Features];
        var blocks = new double[1 + ((Steps - 1) / size)][];
        for (var block = 0; block < blocks.Length; block++)
        {
            blocks[block] = new double[columns.Length * size];
            for (var entry = 0; entry < blocks[block].Length; entry++)
            {
                blocks[block][entry] = columns[entry / size][Math.Min((block * size) + (entry % size), Steps - 1)];
            }
        }

        return blocks;
    }

    /// <summary>Converts a bias and weights on the first standardised features to a bias and weights on the raw ones.</summary>
    public double[] ToRaw(double[] row)
    {
        double[] weights = [.. row.Skip(1).Zip(_moments, (weight, of) => weight / of.Deviation)];
        return [row[0] - weights.Zip(_moments, (weight, of) => weight * of.Mean).Sum(), .. weights];
    }
}
