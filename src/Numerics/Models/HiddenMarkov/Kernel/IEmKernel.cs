using CalGrid.Numerics.Simd;

namespace CalGrid.Numerics.Models.HiddenMarkov.Kernel;

/// <summary>A pass over the data for several points at once, one in each lane.</summary>
internal interface IPointKernel
{
    int Lanes { get; }

    /// <summary>Sets the point that a lane evaluates from now on.</summary>
    void Load(int lane, ReadOnlySpan<double> point);

    /// <summary>Runs the pass in every lane. It allocates nothing.</summary>
    void Iterate();
}

/// <summary>A pass that is one E-step and one M-step. Points are laid out by <see cref="ExpertLayout"/>.</summary>
internal interface IEmKernel : IPointKernel
{
    /// <summary>The log-likelihood of the lane's loaded point (eq. 6).</summary>
    double LogLikelihood(int lane);

    /// <summary>Copies out the point that the M-step gave.</summary>
    void ReadUpdate(int lane, Span<double> point);

    /// <summary>The sum over time of gamma (eq. 9) times the product of two variables of <see cref="LagProducts"/>.</summary>
    double Moment(int lane, int expert, int row, int column);

    /// <summary>The sum over time of xi (eq. 10).</summary>
    double ExpectedTransitions(int lane, int from, int to);

    /// <summary>The kernel for the widest vectors of this processor.</summary>
    static IEmKernel Create(ExpertLayout layout, LagProducts data) => Simd.Lanes.RunWidest(new Factory(layout, data));

    private sealed record Factory(ExpertLayout Layout, LagProducts Data) : ILaneKernel<IEmKernel>
    {
        public IEmKernel Run<TLanes>()
            where TLanes : unmanaged, ILanes<TLanes> => new EmKernel<TLanes>(Layout, Data);
    }
}
