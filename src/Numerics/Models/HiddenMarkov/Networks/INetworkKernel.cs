using CalGrid.Numerics.Models.HiddenMarkov.Kernel;
using CalGrid.Numerics.Simd;

namespace CalGrid.Numerics.Models.HiddenMarkov.Networks;

/// <summary>
/// A pass that is one E-step and the gradient of eq. 11, which by Fisher's identity is that of the log-likelihood.
/// Points are laid out by <see cref="NetworkLayout"/>.
/// </summary>
internal interface INetworkKernel : IPointKernel
{
    double LogLikelihood(int lane);

    double Gradient(int lane, int entry);

    /// <summary>The expected number of observations that an expert holds.</summary>
    double Occupancy(int lane, int expert);

    /// <summary>The kernel for the widest vectors of this processor.</summary>
    static INetworkKernel Create(NetworkLayout layout, Patterns data) => Simd.Lanes.RunWidest(new Factory(layout, data));

    private sealed record Factory(NetworkLayout Layout, Patterns Data) : ILaneKernel<INetworkKernel>
    {
        public INetworkKernel Run<TLanes>()
            where TLanes : unmanaged, ILanes<TLanes> =>
            Layout.Gate is null ? new ChainKernel<TLanes>(Layout, Data) : new GateKernel<TLanes>(Layout, Data);
    }
}
