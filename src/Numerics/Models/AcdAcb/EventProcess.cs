using CalGrid.Numerics.Sampling;

namespace CalGrid.Numerics.Models.AcdAcb;

/// <summary>The discounted log price under the minimal martingale measure, in trading seconds.</summary>
/// <param name="ratePerSecond">The interest that accrues from jump to jump: 0 in the forward scheme.</param>
internal sealed class EventProcess(EventDynamics dynamics, double ratePerSecond) : PathProcess
{
    public EventDynamics Dynamics => dynamics;

    public double RatePerSecond => ratePerSecond;

    public override PathWalker CreateWalker<TLanes>() => new EventWalker<TLanes>(this);

    /// <summary>The seconds that the model's clock counts over a stretch of trading time from the start.</summary>
    public double ClockTime(double seconds)
    {
        var start = dynamics.Start;
        return start.Clock.Read(start.SecondOfSession + seconds) - start.Clock.Read(start.SecondOfSession);
    }
}
