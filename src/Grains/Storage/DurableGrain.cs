namespace CalGrid.Grains.Storage;

/// <summary>
/// A grain whose memory mirrors the store. A failed call may leave the two apart, so the grain then starts afresh from the store.
/// </summary>
internal abstract class DurableGrain : Grain, IIncomingGrainCallFilter
{
    private bool _isStale;

    public async Task Invoke(IIncomingGrainCallContext context)
    {
        if (_isStale)
        {
            throw new StoreUnavailableException($"{this.GetGrainId()} is reloading its state.");
        }

        try
        {
            await context.Invoke();
        }
        catch
        {
            Reload();
            throw;
        }
    }

    protected void Reload()
    {
        _isStale = true;
        DeactivateOnIdle();
    }
}
