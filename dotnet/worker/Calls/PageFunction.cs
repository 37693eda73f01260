using System.Linq.Expressions;
using System.Reflection;
using Gangway.Worker.Surface;
using Gangway.Worker.Values;

namespace Gangway.Worker.Calls;

/// <summary>A JavaScript function that .NET holds. When .NET lets go of it, so does the page.</summary>
internal sealed class PageFunction(Callbacks callbacks, long id)
{
    private static readonly Dictionary<(Type, bool), Func<PageFunction, Delegate>> Factories = [];

    ~PageFunction() => ThreadPool.QueueUserWorkItem(_ => callbacks.Forget(id));

    public object AsProgress(Type item) => Activator.CreateInstance(typeof(Progress<>).MakeGenericType(item), this)!;

    public Delegate AsDelegate(Type type, bool isEvent)
    {
        lock (Factories)
        {
            if (!Factories.TryGetValue((type, isEvent), out var factory))
            {
                Factories[(type, isEvent)] = factory = Compile(type, isEvent);
            }
            return factory(this);
        }
    }

    /// <summary>Builds <c>function => (a, b) => function.Call&lt;T&gt;([a, b])</c> for a delegate type.</summary>
    private static Func<PageFunction, Delegate> Compile(Type type, bool isEvent)
    {
        var invoke = type.GetMethod("Invoke")!;
        if (Array.Exists(invoke.GetParameters(), parameter => parameter.ParameterType.IsByRef || parameter.ParameterType.IsPointer))
        {
            throw new Fault("BAD_ARGUMENT", $"A function cannot serve as {Names.OfType(type)}, which has a ref, out or pointer parameter.");
        }
        var function = Expression.Parameter(typeof(PageFunction));
        var parameters = Array.ConvertAll(invoke.GetParameters(), parameter => Expression.Parameter(parameter.ParameterType));
        var arguments = Expression.NewArrayInit(typeof(Typed), Overload.PageParameters(type, isEvent).Select(parameter => Expression.New(
            typeof(Typed).GetConstructors()[0],
            Expression.Convert(parameters[parameter.Position], typeof(object)),
            Expression.Constant(parameter.ParameterType, typeof(Type)))));

        var returns = invoke.ReturnType;
        var isTask = Shapes.NameOf(returns).StartsWith("System.Threading.Tasks.", StringComparison.Ordinal);
        var result = !isTask ? returns : returns.IsGenericType ? returns.GetGenericArguments()[0] : typeof(Ignored);
        var method = returns == typeof(void) ? Method(nameof(Notify)) : Method(isTask ? nameof(CallAsync) : nameof(Call)).MakeGenericMethod(result);
        Expression body = Expression.Call(function, method, arguments);
        if (isTask && returns.IsValueType)
        {
            body = Expression.New(returns.GetConstructor([returns.IsGenericType ? body.Type : typeof(Task)])!, body);
        }
        return Expression.Lambda<Func<PageFunction, Delegate>>(Expression.Lambda(type, body, parameters), function).Compile();
    }

    private static MethodInfo Method(string name) => typeof(PageFunction).GetMethod(name)!;

    public void Notify(Typed[] arguments)
    {
        callbacks.Notify(id, arguments);
        GC.KeepAlive(this);
    }

    public T Call<T>(Typed[] arguments) => callbacks.Lane.Await(CallAsync<T>(arguments));

    public async Task<T> CallAsync<T>(Typed[] arguments)
    {
        var result = await callbacks.Call(id, arguments, typeof(T) == typeof(Ignored) ? null : typeof(T)).ConfigureAwait(false);
        GC.KeepAlive(this);
        return (T)result!;
    }

    private sealed class Ignored;

    private sealed class Progress<T>(PageFunction function) : IProgress<T>
    {
        public void Report(T value) => function.Notify([new Typed(value, typeof(T))]);
    }
}
