using Google.OrTools.LinearSolver;

namespace CalGrid.Numerics.Optimization;

/// <summary>How the solution of a linear or integer programme ended.</summary>
internal enum LinearStatus
{
    Optimal,
    Infeasible,
    Unbounded,

    /// <summary>A limit or numerical trouble ended the search. An integer programme may still have found a point.</summary>
    Stopped,
}

/// <summary>The answer to a programme.</summary>
/// <param name="Values">The best point by variable, or empty when none was found.</param>
/// <param name="Objective">Its cost, or NaN.</param>
/// <param name="Bound">No point costs less.</param>
/// <param name="Nodes">The nodes of the search for integers.</param>
internal sealed record LinearSolution(LinearStatus Status, double[] Values, double Objective, double Bound, long Nodes);

/// <summary>
/// Minimises c·x subject to lower ≤ Ax ≤ upper and bounds on x, through OR-Tools on one thread. A limit may be infinite.
/// The same calls give the same answer, unless a time limit is reached. Rows may be added and bounds changed between solutions;
/// without integers the simplex then starts from its last basis. The native library is loaded by the first programme made.
/// </summary>
/// <param name="hasIntegers">Whether variables may be integer, which decides the solver.</param>
internal sealed class LinearProgram(bool hasIntegers = false) : IDisposable
{
    private readonly Solver _solver = Solver.CreateSolver(hasIntegers ? "SCIP" : "GLOP");
    private readonly List<Variable> _variables = [];
    private readonly List<double> _costs = [];

    /// <summary>Adds a variable and returns its index.</summary>
    public int AddVariable(double lower, double upper, double cost = 0, bool integer = false)
    {
        if (integer && !hasIntegers)
        {
            throw new InvalidOperationException("An integer variable needs a programme that was made with integers.");
        }

        _variables.Add(_solver.MakeVar(lower, upper, integer, ""));
        _costs.Add(cost);
        SetCosts(_variables.Count - 1, 1);
        return _variables.Count - 1;
    }

    /// <summary>Adds the row lower ≤ Σ coefficient × variable ≤ upper. Terms of one variable add up.</summary>
    public void AddRow(double lower, double upper, params IEnumerable<(int Variable, double Coefficient)> terms)
    {
        using var row = _solver.MakeConstraint(lower, upper);
        foreach (var (variable, coefficient) in terms)
        {
            row.SetCoefficient(_variables[variable], row.GetCoefficient(_variables[variable]) + coefficient);
        }
    }

    public void SetBounds(int variable, double lower, double upper) => _variables[variable].SetBounds(lower, upper);

    /// <summary>Gives the search for integers a point to start from.</summary>
    public void Suggest(IReadOnlyList<(int Variable, double Value)> point)
    {
        using var variables = new MPVariableVector(point.Select(entry => _variables[entry.Variable]).ToList());
        _solver.SetHint(variables, [.. point.Select(entry => entry.Value)]);
    }

    public LinearSolution Minimize(TimeSpan? timeLimit = null, long nodeLimit = -1, CancellationToken cancellation = default)
    {
        // SCIP would take Ctrl+C for itself. GLOP's presolve would discard the last basis.
        _solver.SetSolverSpecificParametersAsString(
            hasIntegers ? $"misc/catchctrlc = FALSE\nlimits/totalnodes = {nodeLimit}" : "use_preprocessing: false use_dual_simplex: true");
        _solver.SetTimeLimit(timeLimit is { } limit ? Math.Max(1, (long)limit.TotalMilliseconds) : 0);
        var status = Solve(cancellation);
        if (status is Solver.ResultStatus.OPTIMAL or Solver.ResultStatus.FEASIBLE)
        {
            return Read(status == Solver.ResultStatus.OPTIMAL ? LinearStatus.Optimal : LinearStatus.Stopped);
        }

        var ending = status is Solver.ResultStatus.INFEASIBLE or Solver.ResultStatus.UNBOUNDED
            ? InfeasibleOrUnbounded(cancellation)
            : LinearStatus.Stopped;
        return new(ending, [], double.NaN, ending == LinearStatus.Infeasible ? double.PositiveInfinity : double.NegativeInfinity, 0);
    }

    public void Dispose()
    {
        _variables.ForEach(variable => variable.Dispose());
        _solver.Dispose();
    }

    private Solver.ResultStatus Solve(CancellationToken cancellation)
    {
        cancellation.ThrowIfCancellationRequested();
        using var interruption = cancellation.Register(() => _solver.InterruptSolve());
        using var parameters = new MPSolverParameters();
        if (hasIntegers)
        {
            // The default would call a point optimal within 1e-4 of the bound.
            parameters.SetDoubleParam(MPSolverParameters.DoubleParam.RELATIVE_MIP_GAP, 0);
        }

        var status = _solver.Solve(parameters);
        cancellation.ThrowIfCancellationRequested();
        return status;
    }

    private LinearSolution Read(LinearStatus status)
    {
        using var objective = _solver.Objective();
        var value = objective.Value();
        var bound = hasIntegers ? objective.BestBound() : status == LinearStatus.Optimal ? value : double.NegativeInfinity;
        return new(status, [.. _variables.Select(variable => variable.SolutionValue())], value, bound, hasIntegers ? _solver.Nodes() : 0);
    }

    // The solvers may report either for the other. Without costs a programme cannot be unbounded, which tells them apart.
    private LinearStatus InfeasibleOrUnbounded(CancellationToken cancellation)
    {
        static bool IsUnlimited(Variable variable, double cost) => cost != 0 && double.IsInfinity(cost > 0 ? variable.Lb() : variable.Ub());
        if (!_variables.Zip(_costs, IsUnlimited).Contains(true))
        {
            return LinearStatus.Infeasible;
        }

        SetCosts(0, 0);
        var status = Solve(cancellation);
        SetCosts(0, 1);
        return status switch
        {
            Solver.ResultStatus.OPTIMAL => LinearStatus.Unbounded,
            Solver.ResultStatus.INFEASIBLE => LinearStatus.Infeasible,
            _ => LinearStatus.Stopped,
        };
    }

    private void SetCosts(int first, double scale)
    {
        using var objective = _solver.Objective();
        for (var index = first; index < _variables.Count; index++)
        {
            objective.SetCoefficient(_variables[index], scale * _costs[index]);
        }
    }
}
