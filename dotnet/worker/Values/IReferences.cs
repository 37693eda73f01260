using Gangway.Worker.Surface;

namespace Gangway.Worker.Values;

/// <summary>The values that stay where they are and travel as a number: objects, sequences and functions.</summary>
internal interface IReferences
{
    /// <param name="isNew">Whether the page did not hold it yet.</param>
    long Add(object value, Shape shape, out bool isNew);

    /// <summary>Takes back a new handle that never reached the page.</summary>
    void Withdraw(long id);

    object Find(long id);

    /// <summary>A page's function, as a delegate or an <see cref="IProgress{T}"/>.</summary>
    object Function(long id, Shape shape);
}
