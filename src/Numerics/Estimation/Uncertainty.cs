using CalGrid.Numerics.Optimization;
using MathNet.Numerics.LinearAlgebra;

namespace CalGrid.Numerics.Estimation;

/// <summary>The standard errors at an optimum, by name. One that cannot be computed is NaN, and a warning says why.</summary>
/// <param name="Classic">From the inverse of minus the Hessian, H^-1.</param>
/// <param name="Robust">From the sandwich H^-1 J H^-1, with J the outer product of the scores: valid under a wrong shock law too.</param>
/// <param name="OnBounds">The parameters on a bound, and the constraints that bind.</param>
internal sealed record Uncertainty(
    Dictionary<string, double> Classic,
    Dictionary<string, double> Robust,
    List<string> OnBounds,
    List<string> Warnings)
{
    private const double Flat = 1e-10;
    private const double LeastBend = 1e-6;

    // Differences of the exact gradient, in standard errors. Across kinks they must be wide enough to average over many.
    private const double SmoothStep = 1e-3;
    private const double KinkedStep = 0.25;

    public static Uncertainty At(SearchSpace space, double[] parameters)
    {
        var values = space.Name(parameters);
        var result = new Uncertainty(
            values.ToDictionary(pair => pair.Key, _ => double.NaN), values.ToDictionary(pair => pair.Key, _ => double.NaN), [], []);
        result.Warnings.AddRange(
            values.Keys.Where(space.Pinned.ContainsKey).Select(name => $"{name} is pinned, so it has no standard error."));
        var point = space.Point(parameters);
        var interior = result.FlagBounds(space, point, values);
        if (interior.Count > 0)
        {
            result.Measure(space, point, interior, values);
        }

        return result;
    }

    /// <summary>Directions along the binding constraints in which J is the identity, and the axes on which J is singular.</summary>
    private static (List<Vector<double>> Directions, HashSet<int> FlatAxes) Whiten(
        Matrix<double> information,
        List<int> interior,
        List<Vector<double>> normals)
    {
        var flatAxes = interior.Where(axis => !(information[axis, axis] > Flat)).ToHashSet();
        Vector<double> Unit(int axis) =>
            Vector<double>.Build.Dense(information.RowCount, row => row == axis ? 1 / Math.Sqrt(information[axis, axis]) : 0);
        var basis = interior.Except(flatAxes).Select(Unit).ToList();
        foreach (var normal in normals)
        {
            var size = basis.Sum(direction => Math.Pow(normal * direction, 2));
            var across = Diagonalize(basis, (row, column) => size > 0 ? (normal * basis[row]) * (normal * basis[column]) / size : 0);
            basis = [.. across.Where(pair => pair.Value < 0.5).Select(pair => pair.Direction)];
        }

        var principal = Diagonalize(basis, (row, column) => basis[row] * (information * basis[column]));
        foreach (var (_, direction) in principal.Where(pair => pair.Value <= Flat))
        {
            flatAxes.UnionWith(interior.Where(axis => Math.Abs(direction[axis]) * Math.Sqrt(information[axis, axis]) > 1e-3));
        }

        return ([.. principal.Where(pair => pair.Value > Flat).Select(pair => pair.Direction / Math.Sqrt(pair.Value))], flatAxes);
    }

    /// <summary>The eigenvalues and eigenvectors of a symmetric form that is given on a basis.</summary>
    private static List<(double Value, Vector<double> Direction)> Diagonalize(List<Vector<double>> basis, Func<int, int, double> form)
    {
        if (basis.Count == 0)
        {
            return [];
        }

        var matrix = Matrix<double>.Build.Dense(basis.Count, basis.Count, form);
        var spectrum = ((matrix + matrix.Transpose()) / 2).Evd(Symmetricity.Symmetric);
        var directions = Matrix<double>.Build.DenseOfColumnVectors(basis) * spectrum.EigenVectors;
        return [.. spectrum.EigenValues.Select(value => value.Real).Zip(directions.EnumerateColumns())];
    }

    /// <summary>Minus the Hessian times a direction; zero if the likelihood is not finite on both sides.</summary>
    private static Vector<double> Bend(SearchSpace space, double[] point, Vector<double> direction)
    {
        var step = space.Free.Any(unknown => unknown.HasKinks) ? KinkedStep : SmoothStep;
        step = Math.Min(step, step / (10 * direction.AbsoluteMaximum()));
        foreach (var axis in Enumerable.Range(0, point.Length).Where(axis => direction[axis] != 0))
        {
            var room = Math.Min(point[axis] - space.Region.Lower[axis], space.Region.Upper[axis] - point[axis]);
            step = Math.Min(step, room / (2 * Math.Abs(direction[axis])));
        }

        Vector<double> Gradient(double[] at)
        {
            var gradient = new double[point.Length];
            space.Evaluate(at, gradient, []);
            return Vector<double>.Build.Dense(gradient);
        }

        var bend = Curvature.Along(point, [direction.ToArray()], step, points => points.Select(Gradient)).Column(0);
        return bend.All(double.IsFinite) ? bend : Vector<double>.Build.Dense(point.Length);
    }

    /// <summary>Flags the parameters on a bound, and gives the axes of the others.</summary>
    private List<int> FlagBounds(SearchSpace space, double[] point, Dictionary<string, double> values)
    {
        var axes = Enumerable.Range(0, point.Length).ToLookup(axis => space.Region.IsOnBound(point, axis));
        foreach (var axis in axes[true])
        {
            var name = space.Free[axis].Name;
            var side = point[axis] <= space.Region.Lower[axis] ? "lower" : "upper";
            OnBounds.Add(name);
            Warnings.Add($"{name} is on its {side} bound, {values[name]:G4}, so it has no standard error.");
        }

        return [.. axes[false]];
    }

    /// <summary>Flags the constraints that bind, and gives their normals.</summary>
    private List<Vector<double>> FlagConstraints(SearchSpace space, double[] point)
    {
        var binding =
            space.Likelihood.Constraints.Zip(space.Region.Slacks).Where(pair => pair.Second(point) <= FeasibleRegion.Contact).ToList();
        foreach (var (constraint, _) in binding)
        {
            OnBounds.Add(constraint.Rule);
            Warnings.Add($"The estimates are on the boundary of the constraint {constraint.Rule}; the standard errors hold along it.");
        }

        return [.. binding.Select(pair => Vector<double>.Build.Dense(space.Region.Normal(pair.Second, point)))];
    }

    private void Measure(SearchSpace space, double[] point, List<int> interior, Dictionary<string, double> values)
    {
        var outerProducts = new double[point.Length * point.Length];
        space.Evaluate(point, new double[point.Length], outerProducts);
        var information = Matrix<double>.Build.Dense(point.Length, point.Length, outerProducts);
        var (directions, flatAxes) = Whiten(information, interior, FlagConstraints(space, point));
        var bends = directions.ConvertAll(direction => Bend(space, point, direction));
        var principal = Diagonalize(directions, (row, column) => directions[row] * bends[column]);
        foreach (var axis in interior)
        {
            // J is the identity on these directions, so H^-1 and the sandwich are sums over the eigenvalues of H.
            double Variance(Func<double, double> weight) => principal.Sum(pair => Math.Pow(pair.Direction[axis], 2) * weight(pair.Value));
            var unknown = space.Free[axis];
            var whole = Variance(_ => 1);
            var obstacle =
                flatAxes.Contains(axis) ? "the data does not identify it, as the likelihood is flat in it"
                : whole * information[axis, axis] < Flat ? "a constraint fixes it"
                : Variance(bend => bend > LeastBend ? 0 : 1) > 0.01 * whole ? "the likelihood does not curve downward in it"
                : null;
            if (obstacle is not null)
            {
                Warnings.Add($"{unknown.Name} has no standard error: {obstacle}.");
                continue;
            }

            var stretch = SearchSpace.Stretch(unknown, values[unknown.Name]);
            Classic[unknown.Name] = stretch * Math.Sqrt(Variance(bend => bend > LeastBend ? 1 / bend : 0));
            Robust[unknown.Name] = stretch * Math.Sqrt(Variance(bend => bend > LeastBend ? 1 / (bend * bend) : 0));
        }
    }
}
