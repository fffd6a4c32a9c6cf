namespace CalGrid.Client.Grids;

/// <summary>A server holds the store, so its lock will not come free. The work has not begun, and can go to that server.</summary>
internal sealed class StoreServedException(string store, Uri server) : IOException($"The store {store} is served at {server}.");
