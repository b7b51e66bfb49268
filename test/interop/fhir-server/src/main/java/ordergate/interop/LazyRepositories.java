package ordergate.interop;

import org.springframework.beans.factory.config.DependencyDescriptor;
import org.springframework.context.annotation.ContextAnnotationAutowireCandidateResolver;
import org.springframework.context.support.GenericApplicationContext;
import org.springframework.data.jpa.repository.support.JpaRepositoryFactoryBean;
import org.springframework.data.repository.Repository;

/**
 * Creates each Spring Data repository on first use. Parsing the queries of them all is a large part
 * of HAPI's start, and most are for features that no test touches.
 */
final class LazyRepositories extends ContextAnnotationAutowireCandidateResolver {
  static void install(GenericApplicationContext spring) {
    spring.getDefaultListableBeanFactory().setAutowireCandidateResolver(new LazyRepositories());
    spring.addBeanFactoryPostProcessor(beans -> {
      for (String name : beans.getBeanDefinitionNames()) {
        var definition = beans.getBeanDefinition(name);
        if (JpaRepositoryFactoryBean.class.getName().equals(definition.getBeanClassName())) {
          definition.setLazyInit(true);
        }
      }
    });
  }

  @Override
  protected boolean isLazy(DependencyDescriptor dependency) {
    return Repository.class.isAssignableFrom(dependency.getDependencyType())
        || super.isLazy(dependency);
  }
}
