using CalGrid.Numerics.Estimation;
using CalGrid.Numerics.Models.HiddenMarkov.Kernel;
using MathNet.Numerics.LinearAlgebra;

namespace CalGrid.Numerics.Models.HiddenMarkov;

/// <summary>
/// Standard errors from the curvature of the likelihood at an optimum. By Fisher's identity an E-step gives the exact
/// gradient, so the Hessian is a central difference of gradients, taken several at once in the kernel's lanes.
/// </summary>
internal sealed class ObservedInformation(IEmKernel kernel, ExpertLayout layout, ScaledSample sample, double[] optimum)
{
    /// <summary>A transition that is expected less often than this in the sample lies on the boundary, where no error applies.</summary>
    public const double FewestTransitions = 0.01;

    private const double RelativeStep = 1e-4;

    /// <summary>The errors, shaped like the estimates, with NaN on a boundary; null if the optimum is not a strict maximum.</summary>
    public ExpertParameters? StandardErrors()
    {
        var directions = FreeDirections();
        var information = Matrix<double>.Build.DenseOfRowArrays(directions) * Curvature.Along(optimum, directions, RelativeStep, Gradients);
        if (Curvature.Invert(information) is not { } covariance)
        {
            return null;
        }

        // The reported values are linear in the point, so the delta method is exact.
        var origin = ExpertParameters.Of(new double[layout.Length], layout, sample);
        return Propagate(covariance, origin, [.. directions.Select(direction => ExpertParameters.Of(direction, layout, sample))]);
    }

    /// <summary>The delta method, given the model after a unit move along each axis of the covariance.</summary>
    public static ExpertParameters Propagate(Matrix<double> covariance, ExpertParameters origin, List<ExpertParameters> moved)
    {
        double ErrorOf(Func<ExpertParameters, double> value)
        {
            var slopes = Vector<double>.Build.DenseOfEnumerable(moved.Select(model => value(model) - value(origin)));
            return slopes.AbsoluteMaximum() == 0 ? double.NaN : Math.Sqrt(slopes * covariance * slopes);
        }

        double[] Errors(Func<ExpertParameters, double[]> row) => [.. row(origin).Select((_, index) => ErrorOf(model => row(model)[index]))];
        return new ExpertParameters(
            Errors(model => model.Intercepts),
            [.. origin.Coefficients.Select((_, expert) => Errors(model => model.Coefficients[expert]))],
            Errors(model => model.Noise),
            [.. origin.Transition.Select((_, from) => Errors(model => model.Transition[from]))],
            Errors(model => model.Initial))
        {
            Nu = Errors(model => model.Nu),
        };
    }

    /// <summary>A direction for each free parameter, about as long as the scale on which that parameter matters.</summary>
    private List<double[]> FreeDirections()
    {
        kernel.Load(0, optimum);
        kernel.Iterate();
        var directions = new List<double[]>();
        for (var expert = 0; expert < layout.Experts; expert++)
        {
            var noise = optimum[layout.Noise(expert)];
            for (var regressor = 0; regressor < layout.Regressors; regressor++)
            {
                var size = Math.Sqrt(kernel.Moment(0, expert, regressor, regressor) / kernel.Moment(0, expert, 0, 0));
                directions.Add(Along(layout.Coefficient(expert, regressor), noise / size));
            }

            directions.Add(Along(layout.Noise(expert), noise));
        }

        return [.. directions, .. Enumerable.Range(0, layout.IsMixture ? 1 : layout.Experts).SelectMany(TransitionDirections)];
    }

    // Probability moves between an entry and the largest of its row. A mixture moves all its equal rows together.
    private IEnumerable<double[]> TransitionDirections(int from)
    {
        var experts = Enumerable.Range(0, layout.Experts).ToList();
        var largest = experts.MaxBy(to => optimum[layout.Transition(from, to)]);
        foreach (var to in experts.Where(to => to != largest && Count(0, from, to) >= FewestTransitions))
        {
            var direction = new double[layout.Length];
            foreach (var row in layout.IsMixture ? Enumerable.Range(0, layout.Experts + 1) : [from])
            {
                direction[layout.Transition(row, to)] = optimum[layout.Transition(from, to)];
                direction[layout.Transition(row, largest)] = -optimum[layout.Transition(from, to)];
            }

            yield return direction;
        }
    }

    private double[] Along(int index, double length)
    {
        var direction = new double[layout.Length];
        direction[index] = length;
        return direction;
    }

    private List<Vector<double>> Gradients(IEnumerable<double[]> points)
    {
        var gradients = new List<Vector<double>>();
        foreach (var batch in points.Chunk(kernel.Lanes))
        {
            foreach (var (lane, point) in batch.Index())
            {
                kernel.Load(lane, point);
            }

            kernel.Iterate();
            gradients.AddRange(batch.Select((point, lane) => Gradient(lane, point)));
        }

        return gradients;
    }

    // The gradient of eq. 11, and of the like sum for the transitions, at the point whose posteriors weight them.
    private Vector<double> Gradient(int lane, double[] point)
    {
        var gradient = Vector<double>.Build.Dense(layout.Length);
        var variables = layout.Regressors + 1;
        for (var expert = 0; expert < layout.Experts; expert++)
        {
            var noise = point[layout.Noise(expert)];
            var moments = Matrix<double>.Build.Dense(variables, variables, (i, j) =>
                kernel.Moment(lane, expert, Math.Max(i, j), Math.Min(i, j)));
            var residual = Vector<double>.Build.Dense(variables, i =>
                i == layout.Regressors ? 1 : -point[layout.Coefficient(expert, i)]);
            var products = moments * residual / (noise * noise);
            products.CopySubVectorTo(gradient, 0, layout.Coefficient(expert, 0), layout.Regressors);
            gradient[layout.Noise(expert)] = ((residual * products) - moments[0, 0]) / noise;
            for (var from = 0; from < (layout.IsMixture ? 1 : layout.Experts); from++)
            {
                gradient[layout.Transition(from, expert)] = Count(lane, from, expert) / point[layout.Transition(from, expert)];
            }
        }

        return gradient;
    }

    private double Count(int lane, int from, int to) =>
        layout.IsMixture ? kernel.Moment(lane, to, 0, 0) : kernel.ExpectedTransitions(lane, from, to);
}
